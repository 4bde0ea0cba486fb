#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# on_this_machine.sh RANKS PROGRAM [ARGUMENT...]
# Runs a program under Open MPI or MPICH on any number of local ranks. They talk through shared memory and the loopback alone.
set -euo pipefail
ranks=${1:?usage: on_this_machine.sh RANKS PROGRAM [ARGUMENT...]}
shift
if [[ $(mpirun --version) == HYDRA* ]]; then exec mpirun -n "$ranks" -launcher fork -hosts 127.0.0.1 "$@"; fi
exec mpirun -n "$ranks" --allow-run-as-root --oversubscribe --bind-to none --host "localhost:$ranks" \
  --mca plm isolated --mca pml ob1 --mca btl self,vader \
  --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 "$@"
