#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# check.sh PREFIX: builds and runs what was written against each release, with the package that is installed in PREFIX.
#
# A release's folder is never edited. If a check in it fails, the change has broken a user's program.
set -euo pipefail
prefix=$(cd "${1:?usage: check.sh PREFIX}" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "$(dirname "${BASH_SOURCE[0]}")"/*/; do
  build=$work/$(basename "$release")
  cmake -S "$release" -B "$build" -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
  cmake --build "$build"
  "$build/program"
  bash "$release/dagchol.sh" "$prefix/bin/dagchol"
done
