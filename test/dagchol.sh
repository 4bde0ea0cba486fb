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

# What is no solution is never written, and a strong row does not hide the error of a weak one.
write inconsistent.mtx 'array real general' '2 1' 1 2
write penalty.mtx 'coordinate real symmetric' '3 3 4' '1 1 1' '2 1 1' '2 2 1' '3 3 1e30'
write penalty_b.mtx 'array real general' '3 1' 1 2 1e24
expect 1 'backward error +0\.[0-9]' penalty.mtx --allow-singular --rhs penalty_b.mtx
expect 1 'no solution' singular.mtx --allow-singular --rhs inconsistent.mtx --output never.mtx
grep -q 'rank *1' out
[[ ! -e never.mtx ]]

# The Laplacian of a 4-cycle is singular, but rounding may leave it a last pivot.
write cycle.mtx 'coordinate real symmetric' '4 4 8' '1 1 2' '2 2 2' '3 3 2' '4 4 2' '2 1 -1' '3 2 -1' '4 3 -1' '4 1 -1'
write balanced.mtx 'array real general' '4 1' 1 0 -1 0
write unbalanced.mtx 'array real general' '4 1' 1 0 0 0
expect 0 'warning: the matrix is numerically singular' cycle.mtx
expect 0 'warning: the matrix is numerically singular' cycle.mtx --rhs balanced.mtx
expect 1 'no solution' cycle.mtx --rhs unbalanced.mtx --output never.mtx
[[ ! -e never.mtx ]]
expect 0 'doubtful pivots +0' spd.mtx
[[ ! -s err ]]

printf '%s\n' '0 0 4' '1 0 2' '1 1 5' >plain.txt
printf '%s\n' '8 12' >row.txt
expect 0 'note: .*counting from 0' plain.txt --rhs row.txt --output x.mtx
grep -q 'note: .*is a row' err
[[ $(grep -v % x.mtx | xargs) == '2 1 1 2' ]]
printf '%s\n' Title '4 1 1 1 1' 'RSA 2 2 3 0' '(9I2) (9I2) (9F5.1) (9F5.1)' 'F 1 0' ' 1 3 4' ' 1 2 2' '  4.0  2.0  5.0' \
  '  8.0 12.0' >loaded.rsa
expect 0 'note: .*after --rhs' loaded.rsa
expect 0 'note: .*are used' loaded.rsa --rhs loaded.rsa --output x.mtx
[[ $(grep -v % x.mtx | xargs) == '2 1 1 2' ]]
expect 1 'only MATLAB and NumPy' spd.mtx --variable K
expect 1 'b.mtx: a variable is named' spd.mtx --rhs b.mtx --rhs-variable f
expect 2 'needs --rhs' spd.mtx --rhs-variable f

# A runtime gives TBB's bits if it is built, and is named if it is not.
expect 2 'one of tbb, openmp, starpu' spd.mtx --runtime cuda
awk 'BEGIN { for (i = 1; i <= 200; ++i) for (j = 1; j <= i; ++j) print i, j, i == j ? 200.5 : 1 / (i + j) }' >dense.txt
expect 0 'rows +200' dense.txt --runtime tbb --output tbb.mtx
for runtime in OpenMP StarPU; do
  export STARPU_HOME=$work STARPU_SILENT=1
  if "$dagchol" dense.txt --runtime "${runtime,,}" --output x.mtx >out 2>err; then
    cmp x.mtx tbb.mtx
  else
    grep -q "DagCholesky::$runtime" err
  fi
done

expect 0 'factor precision +single' dense.txt --mixed-precision
grep -Eq 'backward error +[0-9.]+e-1[5-9]' out

awk 'BEGIN { n = 24; for (k = 1; k <= n ^ 3; ++k) { print k, k, 6.0
  if (k % n) print k + 1, k, -1; if (int((k - 1) / n) % n < n - 1) print k + n, k, -1; if (k + n * n <= n ^ 3) print k + n * n, k, -1 } }' >cube.txt
expect 0 'promises no gain' cube.txt --low-rank
expect 0 'low rank tolerance +0.001' cube.txt --low-rank-tolerance 1e-3 --report page.html --save-factor cube.factor
grep -Eq 'backward error +[0-9.]+e-1[5-9]' out
grep -Eq '<title>[0-9]+ x [0-9]+, rank [0-9]+<' page.html
expect 0 'low rank tolerance +0.001' cube.txt --load-factor cube.factor
expect 2 'between 0 and 1' cube.txt --low-rank-tolerance 1e-3x

# A saved factor of any class gives the same bits, with or without its matrix.
for matrix in spd saddle hermitian acoustic; do
  expect 0 method $matrix.mtx --rhs b.mtx --output first.mtx --save-factor $matrix.factor
  method=$(grep '^method' out | xargs | cut -d ' ' -f 2)
  expect 0 "method +$method" $matrix.mtx --load-factor $matrix.factor --rhs b.mtx --output x.mtx
  cmp first.mtx x.mtx
done
expect 0 'load seconds' --load-factor spd.factor --rhs b.mtx --output x.mtx
[[ $(grep -v % x.mtx | xargs) == '2 2 1 2 1 0' ]]
expect 1 'not that of the factor' saddle.mtx --load-factor spd.factor
expect 1 'factor has 2 rows' dense.txt --load-factor spd.factor
head -c -5 saddle.factor >cut.factor
expect 1 'cut.factor: .*(truncated|damaged)' --load-factor cut.factor --rhs b.mtx
expect 2 'needs --rhs' --load-factor spd.factor
expect 2 'factorizes nothing' spd.mtx --load-factor spd.factor --method ldlt
expect 2 'named twice' spd.mtx --save-factor spd.mtx
cp spd.factor kept.factor
expect 1 singular singular.mtx --save-factor kept.factor
if [[ $(uname) == Linux && $dagchol != *.exe ]]; then
  (
    trap '' XFSZ
    ulimit -f 8
    expect 1 'kept.factor: cannot write' dense.txt --save-factor kept.factor
  )
fi
cmp spd.factor kept.factor

name='<script>"&.mtx'
cp saddle.mtx "$name"
expect 0 '"file": "<script>\\"&.mtx"' "$name" --json --trace trace.json --report page.html
grep -q '"ph":"X".*"name":"subtree"' trace.json
grep -q 'pipeline efficiency' page.html
grep -q '&#60;script&#62;' page.html
[[ $(grep -c '<script' page.html) == 0 ]]
