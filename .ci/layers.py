#!/usr/bin/env python3
# SPDX-License-Identifier: MPL-2.0
"""Checks that the includes in src/ run one way: down the list in .ci/layers.txt."""

import re
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

INCLUDE = re.compile(r'^\s*#\s*(?:include|define HWY_TARGET_INCLUDE)\s+"([^"]+)"', re.MULTILINE)


class Layer(NamedTuple):
    folder: str
    height: int
    # If there are any, only these folders may include it from outside the first of them.
    users: tuple[str, ...]
    # If there are any, it may include only these, beside itself.
    uses: tuple[str, ...]


def within(path: str, folders: tuple[str, ...]) -> bool:
    return any(path.startswith(folder + "/") for folder in folders)


def read_layers(text: str) -> list[Layer]:
    lines = [line.split() for line in text.splitlines() if line.strip() and not line.startswith("#")]
    return [
        Layer(
            folder,
            height,
            tuple(word[1:] for word in words if word[0] == "<"),
            tuple(word[1:] for word in words if word[0] == ">"),
        )
        for height, words in enumerate(lines)
        for folder in words
        if folder[0] not in "<>"
    ]


def layer_of(path: str, layers: list[Layer]) -> Layer | None:
    """The listed folder that is nearest to the file."""
    around = [one for one in layers if within(path, (one.folder,))]
    return max(around, key=lambda one: len(one.folder)) if around else None


def faults_of(path: str, text: str, layers: list[Layer]) -> Iterator[str]:
    own = layer_of(path, layers)
    if own is None:
        yield f"{path}: its folder is not in layers.txt"
        return
    for included in INCLUDE.findall(text):
        if included.startswith("Eigen/"):
            continue
        other = layer_of(included, layers)
        if other is None:
            yield f"{path}: {included} is in no layer"
        elif other == own:
            continue
        elif other.height >= own.height:
            yield f"{path}: {included} is not beneath it"
        elif other.users and not within(path, other.users):
            yield f"{path}: {included} is only for {', '.join(other.users)}"
        elif own.uses and not within(included, own.uses):
            yield f"{path}: it may include only {', '.join(own.uses)}, and not {included}"


def main() -> int:
    here = Path(__file__).resolve().parent
    source = here.parent / "src"
    layers = read_layers((here / "layers.txt").read_text())
    faults = [
        fault
        for file in sorted(source.rglob("*"))
        if file.suffix in (".h", ".cpp")
        for fault in faults_of(file.relative_to(source).as_posix(), file.read_text(), layers)
    ]
    for fault in faults:
        print("src/" + fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
