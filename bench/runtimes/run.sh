#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# run.sh BUILD [runtimes] [ranks] [machines]: prints those tables of the benchmark in Markdown; by default the first two.
# BUILD must have the target dagchol_bench_runtimes built. QUICK=1 takes small problems, and SIDE sets the grid's side.
set -euo pipefail
programs=${1:?usage: run.sh BUILD [runtimes] [ranks] [machines]}/bench/runtimes
launcher=$(dirname "$0")/../../src/programs/mpi_cli/on_this_machine.sh
shift
(($# > 0)) || set -- runtimes ranks
# Either of the first two can hold OpenBLAS, and so MUMPS, below its best.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export OPENBLAS_NUM_THREADS=1 MPIEXEC_TIMEOUT=600

on() { bash "$launcher" "$1" "$programs/$2" "${@:3}" </dev/null; }

runtimes() { "$programs/bench_runtimes" ${QUICK:+quick}; }

ranks() {
  local side=${SIDE:-${QUICK:+24}} one two four threads mumps
  side=${side:-72}
  one=$(on 1 bench_ranks "$side" 1)
  two=$(on 2 bench_ranks "$side" 3)
  four=$(on 4 bench_ranks "$side" 1)
  threads=$(on 1 bench_ranks "$side" 3 tbb)
  mumps=$(on 2 bench_mumps_ranks "$side" 2)
  printf '%s\n' "$one" "$two" "$four" "$threads" "$mumps" | awk -v side="$side" '
    { seconds[NR] = $1; peak[NR] = $2; traffic[NR] = $4 " | " $6 " | " $5 " | " $7 }
    NR == 1 { printf "A %d^3 grid, whose L is %d MB.\n\n", side, $3 }
    $4 != $6 || $5 != $7 { wrong = 1 }
    END {
      print "| Ranks | Largest peak, MB | Against one rank | Messages | Simulated | Bytes | Simulated |"
      print "|--:|--:|--:|--:|--:|--:|--:|"
      for (k = 1; k <= 3; ++k) printf "| %d | %d | %.2f | %s |\n", 2 ^ (k - 1), peak[k], peak[k] / peak[1], traffic[k]
      print "\n| On two cores | Factorization, seconds | Against 2 ranks | Largest peak, MB |\n|---|--:|--:|--:|"
      name[2] = "2 ranks of one worker"; name[4] = "2 TBB threads"; name[5] = "MUMPS on 2 ranks"
      for (k = 2; k <= 5; ++k) {
        if (k in name) printf "| %s | %.2f | %.2f | %d |\n", name[k], seconds[k], seconds[k] / seconds[2], peak[k]
      }
      exit wrong
    }'
}

machines() {
  local side=${SIDE:-${QUICK:+30}}
  "$programs/bench_machines" "${side:-128}"
}

for table in "$@"; do
  case $table in
    runtimes) runtimes ;;
    ranks) ranks ;;
    machines) machines ;;
    *) echo "run.sh: there is no table '$table'" >&2 && exit 2 ;;
  esac
  echo
done
