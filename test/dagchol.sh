#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Tests the program given as $1 from outside.
set -euo pipefail
dagchol=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO" >&2; cat out err >&2' ERR
cd "$work"

# expect STATUS PATTERN ARGUMENT...: the program exits so, and prints the pattern.
expect() {
  local wanted=$1 pattern=$2 status=0
  shift 2
  "$dagchol" "$@" >out 2>err || status=$?
  [[ $status == "$wanted" ]] && grep -Eq -- "$pattern" out err
}

# write FILE KIND LINE...
write() {
  printf '%s\n' "%%MatrixMarket matrix $2" "${@:3}" >"$1"
}

write spd.mtx 'coordinate real symmetric' '2 2 3' '1 1 4' '2 1 2' '2 2 5'
write saddle.mtx 'coordinate integer general' '2 2 2' '2 1 3' '1 2 3'
write positive_diagonal.mtx 'coordinate real symmetric' '2 2 3' '1 1 1' '2 1 2' '2 2 1'
write singular.mtx 'coordinate real symmetric' '2 2 3' '1 1 1' '2 1 1' '2 2 1'
write hermitian.mtx 'coordinate complex hermitian' '2 2 3' '1 1 2 0' '2 1 0 1' '2 2 2 0'
write acoustic.mtx 'coordinate complex symmetric' '2 2 3' '1 1 0 2' '2 1 1 1' '2 2 2 0'
write bad.mtx 'coordinate real symmetric' '2 2 2' '1 1 4' '2 2 five'
write b.mtx 'array real general' '2 2' 8 12 4 2
write complex_b.mtx 'array complex general' '2 1' '8 4' '12 2'

expect 0 'Usage: dagchol' --help
expect 0 '^dagchol [0-9]' --version
expect 2 'no matrix file'
expect 2 "unknown option '--fast'" spd.mtx --fast
expect 2 '--threads takes' spd.mtx --threads -1
expect 2 'named twice' spd.mtx --output ./spd.mtx

expect 0 'log determinant +2.7725887222' spd.mtx --threads=1
expect 0 '"speedup": [0-9]' spd.mtx --json --compare
expect 0 'method +DagLLT' - --rhs b.mtx --output x.mtx <spd.mtx
[[ $(grep -v % x.mtx | xargs) == '2 2 1 2 1 0' ]]
expect 0 'backward error' spd.mtx --rhs complex_b.mtx --output -
[[ $(grep -v % out | xargs) == '2 1 1 1 2 0' ]]
gzip -k spd.mtx
expect 0 'method +DagLDLT' spd.mtx.gz --method ldlt

expect 0 '2x2 pivots +1' saddle.mtx
expect 0 '"inertia": \{"positive": 1, "negative": 1, "zero": 0\}' positive_diagonal.mtx --json
expect 0 'log determinant +1.0986122886' hermitian.mtx
expect 0 'method +DagNonHermitianLDLT' acoustic.mtx
expect 0 'rank +1' singular.mtx --allow-singular

expect 1 'column 2: the matrix is not positive definite' positive_diagonal.mtx --method llt --ordering natural
expect 1 'singular; try --allow-singular' singular.mtx --output never.mtx
expect 1 'bad.mtx.*4.*five' bad.mtx --output never.mtx
expect 1 'missing.mtx' missing.mtx
expect 1 'no/such' spd.mtx --output no/such/x.mtx
[[ ! -e never.mtx ]]

name='<script>"&.mtx'
cp saddle.mtx "$name"
expect 0 '"file": "<script>\\"&.mtx"' "$name" --json --trace trace.json --report page.html
grep -q '"ph":"X".*"name":"subtree"' trace.json
grep -q 'pipeline efficiency' page.html
grep -q '&#60;script&#62;' page.html
[[ $(grep -c '<script' page.html) == 0 ]]
