#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Runs clang-tidy on every source file. It needs a configured build/.
#
# Nearly all of its time goes into system headers, so the files of one folder of the library or the benchmark are read
# as one unit. Tests, examples and files that Highway includes again for each target must stand alone.
set -euo pipefail

# Prints the files of each unit on a line, the slowest kinds first.
units() {
  git ls-files 'test/*.cpp' 'doc/*.cpp'
  git grep -l foreach_target -- 'bench/*.cpp' 'src/*.cpp'
  git ls-files 'bench/*.cpp' 'src/*.cpp' | xargs dirname | sort -u | while read -r folder; do
    git grep -L foreach_target -- ":(glob)$folder/*.cpp" | xargs -r
  done
}

if (($# == 0)); then
  units | xargs -P "$(nproc)" -L 1 bash "$0" 2> >(grep -v ' generated\.$' >&2)
  exit
fi
options=()
# A unit includes source files, and files that meet only here may use the same local names.
(($# == 1)) || options=(--checks=-bugprone-suspicious-include --extra-arg=-Wno-shadow --extra-arg=-Wno-macro-redefined)
for file in "${@:2}"; do options+=("--extra-arg=-include$PWD/$file"); done
clang-tidy -p build --quiet "${options[@]}" "$1"
