#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Written against release 0.2.0, and never edited. It uses every flag that this release added, on the dagchol given as $1.
set -Eeuo pipefail
program=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'echo "$0: failed at line ${BASH_LINENO[0]} or $LINENO" >&2; cat stdout stderr >&2' ERR
cd "$folder"

exits() {
  local status=0
  "$program" "${@:2}" >stdout 2>stderr || status=$?
  ((status == $1))
}
prints() { grep -Eq -- "$1" stdout; }
warns() { grep -Eq -- "$1" stderr; }

# solves NUMBER...: x.mtx has this solution, to six digits.
solves() {
  [[ $(grep -v '^%' x.mtx | tail -n +2 | awk '{ printf "%.6g ", $1 }') == "$* " ]]
  rm x.mtx
}

banner='%%MatrixMarket matrix coordinate real symmetric'
printf '%s\n' "$banner" '3 3 5' '1 1 2' '2 1 -1' '2 2 2' '3 2 -1' '3 3 2' >chain.mtx
printf '%s\n' "$banner" '3 3 5' '1 1 0.1' '2 1 -0.1' '2 2 0.8' '3 2 -0.7' '3 3 0.7' >floating.mtx
printf '%s\n' "$banner" '4 4 6' '1 1 3' '2 2 7' '3 1 1' '3 2 0.7' '4 1 0.1' '4 2 0.07' >repeated.mtx
printf '%s\n' 0 0 4 >loads.txt
# The matrices K = [2 1; 1 2] and M = I, and the vectors f = (4, 5) and g = (3, 3).
base64 -d >model.npz <<'NPZ'
UEsDBBQAAAAIAAAAIQDPsSrIUQAAAKAAAAAFAAAASy5ucHmb7BfqGxDJyFDGUK2eklqcXKRupaBu
k2ahrqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RpGOgpGmjoKtQpkAy4GCHCAUB/sUWkG
BwBQSwMEFAAAAAgAAAAhAGeMTGdQAAAAoAAAAAUAAABNLm5weZvsF+obEMnIUMZQrZ6SWpxcpG6l
oG6TZqGuo6Cell9UUpSYF59flJIKEndLzClOBYoXZyQWpAL5GkY6CkaaOgq1CmQDLgYw+GDPgBV8
sAcAUEsDBBQAAAAIAAAAIQBEjfyJTAAAAJAAAAAFAAAAZi5ucHmb7BfqGxDJyFDGUK2eklqcXKRu
paBuk2ahrqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RpGOpo6CrUKFAAuBjAQcIDQIg4A
UEsDBBQAAAAIAAAAIQAFEfJbSgAAAJAAAAAFAAAAZy5ucHmb7BfqGxDJyFDGUK2eklqcXKRupaBu
k2ahrqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RpGOpo6CrUKFAAuBjDgcIDRAFBLAQIU
AxQAAAAIAAAAIQDPsSrIUQAAAKAAAAAFAAAAAAAAAAAAAACAAQAAAABLLm5weVBLAQIUAxQAAAAI
AAAAIQBnjExnUAAAAKAAAAAFAAAAAAAAAAAAAACAAXQAAABNLm5weVBLAQIUAxQAAAAIAAAAIQBE
jfyJTAAAAJAAAAAFAAAAAAAAAAAAAACAAecAAABmLm5weVBLAQIUAxQAAAAIAAAAIQAFEfJbSgAA
AJAAAAAFAAAAAAAAAAAAAACAAVYBAABnLm5weVBLBQYAAAAABAAEAMwAAADDAQAAAAA=
NPZ

exits 0 chain.mtx --rhs loads.txt --output x.mtx --save-factor chain.factor --json
solves 1 2 3
prints '"doubtful_pivots": 0,'
prints '"factor_precision": "double"'
exits 0 --load-factor chain.factor --rhs loads.txt --output x.mtx
solves 1 2 3
prints '^load seconds'
exits 0 chain.mtx --load-factor chain.factor --output x.mtx
solves 1 1 1
exits 2 --load-factor chain.factor
exits 1 --load-factor chain.mtx --rhs loads.txt

exits 0 chain.mtx --mixed-precision --runtime tbb --output x.mtx
solves 1 1 1
prints '^factor precision +single$'
exits 2 chain.mtx --runtime none-such

exits 0 model.npz --variable K --rhs model.npz --rhs-variable f --output x.mtx
solves 1 2
exits 1 model.npz
exits 2 chain.mtx --rhs-variable f

exits 0 floating.mtx
warns 'numerically singular'
exits 1 floating.mtx --rhs loads.txt --allow-singular
warns 'no solution'
exits 1 repeated.mtx
warns 'singular; try --allow-singular'
exits 0 repeated.mtx --allow-singular
prints '^rank +3$'
echo "release 0.2.0: dagchol's flags work"
