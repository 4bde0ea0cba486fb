#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Runs clang-tidy on every source file, or on the given ones as one unit. It needs build/tidy from .ci/run.
#
# Nearly all of its time goes into system headers, so the files of the library or the benchmark that share a folder and
# their flags are read as one unit. Tests, examples and files that Highway includes again for each target stand alone.
set -euo pipefail

# Prints the files of each unit on a line, the slowest kinds first.
units() {
  git ls-files 'test/*.cpp' 'doc/*.cpp' ':!test/released'
  git grep -l foreach_target -- 'bench/*.cpp' 'src/*.cpp'
  # A file that this configuration does not build gets a neighbour's flags from clang-tidy.
  git grep -L foreach_target -- 'bench/*.cpp' 'src/*.cpp' |
    jq -Rnr --arg root "$(pwd -P)/" --slurpfile database build/tidy/compile_commands.json '
      ($database[0] | map({key: (.file | ltrimstr($root)), value: (.command | sub(" -o .*"; ""))}) | from_entries) as $flags
      | [inputs] | group_by([sub("/[^/]*$"; ""), $flags[.] // .])[] | join(" ")'
}

if (($# == 0)); then
  units | xargs -P "$(nproc)" -L 1 bash "$0" 2> >(grep -v ' generated\.$' >&2)
  exit
fi
if (($# > 1)); then
  # A unit includes source files, and files that meet only here may use the same local names.
  options=(--checks=-bugprone-suspicious-include --extra-arg=-Wno-shadow --extra-arg=-Wno-macro-redefined)
  for file in "${@:2}"; do options+=("--extra-arg=-include$PWD/$file"); done
  findings=$(clang-tidy -p build/tidy --quiet "${options[@]}" "$1" 2>&1) && exit
  if [[ $findings != *'[clang-diagnostic-error]'* ]]; then
    echo "$findings"
    exit 1
  fi
  echo "The files of $(dirname "$1") do not compile as one unit, and are read one by one"
fi
clang-tidy -p build/tidy --quiet "$@"
