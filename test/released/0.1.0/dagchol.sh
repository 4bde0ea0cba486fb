#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Written against release 0.1.0, and never edited. It uses every flag of that release on the dagchol given as $1.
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

# holds FILE NUMBER...: after its banner, the file has these numbers, to nine digits.
holds() {
  grep -v '^%' "$1" | xargs | awk -v wanted="${*:2}" '{
    wrong = split(wanted, number) != NF
    for (k = 1; k <= NF; ++k) wrong += $k !~ /^-?[0-9]/ || ($k - number[k]) ^ 2 > 1e-18
    exit wrong
  }'
}

banner='%%MatrixMarket matrix'
printf '%s\n' "$banner coordinate real symmetric" '3 3 5' '1 1 2' '2 1 -1' '2 2 2' '3 2 -1' '3 3 2' >chain.mtx
printf '%s\n' "$banner coordinate real general" '2 2 2' '2 1 3' '1 2 3' >swap.mtx
printf '%s\n' "$banner coordinate real symmetric" '2 2 3' '1 1 1' '2 1 1' '2 2 1' >ones.mtx
printf '%s\n' "$banner coordinate complex symmetric" '1 1 1' '1 1 0 2' >complex.mtx
printf '%s\n' "$banner array real general" '3 2' 0 0 4 2 -1 0 >loads.mtx
printf '%s\n' 'A chain' '3 1 1 1 0' 'RSA 3 3 5 0' '(9I2) (9I2) (9F5.1)' ' 1 3 5 6' ' 1 2 2 3 3' \
  '  2.0 -1.0  2.0 -1.0  2.0' | gzip >chain.rsa.gz

for flag in --help -h; do
  exits 0 "$flag"
  prints '^Usage: dagchol'
done
exits 0 --version
prints '^dagchol [0-9]+\.[0-9]+'
exits 2
exits 2 chain.mtx --no-such-flag
exits 1 absent.mtx

exits 0 chain.mtx
prints '^method +DagLLT$'
prints '^log determinant +1\.3862943611'
exits 0 chain.mtx --json --compare
for key in file type rows lower_entries right_hand_sides method ordering kernels threads factor_entries flops bytes \
  inertia log_determinant analysis_seconds factorization_seconds solve_seconds backward_error simplicial_seconds \
  simplicial_backward_error speedup; do
  prints "^ *\"$key\": "
done
prints '"inertia": \{"positive": 3, "negative": 0, "zero": 0\}'

exits 0 chain.mtx --rhs loads.mtx --output x.mtx
holds x.mtx 3 2 1 2 3 1 0 0
exits 0 - --output=- <chain.rsa.gz
holds stdout 3 1 1 1 1
exits 0 --rhs - --output - -- chain.mtx <loads.mtx
holds stdout 3 2 1 2 3 1 0 0
exits 0 complex.mtx --output x.mtx
prints '^method +DagNonHermitianLDLT$'
holds x.mtx 1 1 1 0

exits 0 chain.mtx --threads 1
prints '^threads +1$'
for ordering in auto natural minimum-degree nested-dissection metis; do
  exits 0 chain.mtx --threads=0 --ordering "$ordering" --output x.mtx
  holds x.mtx 3 1 1 1 1
  [[ $ordering == auto ]] || prints "^ordering +$ordering$"
done

exits 0 chain.mtx --method llt
prints '^method +DagLLT$'
exits 0 chain.mtx --method ldlt
prints '^method +DagLDLT$'
exits 1 swap.mtx --method llt
exits 1 swap.mtx --pivoting none
for pivoting in auto threshold; do
  exits 0 swap.mtx --method auto --pivoting "$pivoting" --json --output x.mtx
  holds x.mtx 2 1 1 1
  prints '"2x2_pivots": 1,'
  prints '"delayed_pivots": [0-9]'
  prints '"log_abs_determinant": 2\.197224577'
done
exits 1 ones.mtx
exits 0 ones.mtx --allow-singular
prints '^rank +1$'

exits 0 chain.mtx --trace trace.json --report report.html
grep -q '"ph":"X"' trace.json
grep -q 'pipeline efficiency' report.html
echo "release 0.1.0: dagchol's flags work"
