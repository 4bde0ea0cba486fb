#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# dagchol_mpi.sh LAUNCHER PROGRAM: dagchol-mpi as a user meets it.
set -euo pipefail
launcher=$1 program=$2
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# expect STATUS TEXT ARGUMENT...
expect() {
  local status=0
  bash "$launcher" 2 "$program" "${@:3}" >out 2>&1 </dev/null || status=$?
  [[ $status == "$1" && $(grep -c -- "$2" out) == 1 ]] && return
  echo "dagchol-mpi ${*:3}: wanted the status $1 and one line with '$2', but got $status and:"
  cat out
  exit 1
}

printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '3 3 4' '1 1 2' '2 2 4' '3 1 1' '3 2 2' >kkt.mtx
printf '%s\n' '%%MatrixMarket matrix array real general' '3 1' 5 14 5 >b.mtx

expect 0 '2 positive, 1 negative' kkt.mtx --rhs b.mtx --output x.mtx
awk '/^%/ { next } ++line > 1 { error += ($1 - (line - 1)) ^ 2 } END { exit !(line == 4 && error < 1e-28) }' x.mtx
expect 1 'not positive definite' kkt.mtx --method llt
expect 1 'dagchol-mpi: .*missing.mtx' missing.mtx
expect 2 'no option --fast' kkt.mtx --fast
