// SPDX-License-Identifier: MPL-2.0
#include <mpi.h>

#include <iostream>

#include "programs/mpi_cli/job.h"

int main(int argc, char** argv) {
  using namespace dagchol::mpi_cli;
  constexpr int kFailed = 1;
  constexpr int kBadUsage = 2;
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int status = 0;
  try {
    const Job job = parseJob({argv + 1, argv + argc});
    if (!job.help) runJob(job);
    if (job.help && rank == 0) std::cout << usage();
  } catch (const UsageError& error) {
    if (rank == 0) std::cerr << "dagchol-mpi: " << error.what() << "\nTry 'dagchol-mpi --help'.\n";
    status = kBadUsage;
  } catch (const std::exception& error) {
    if (rank == 0) std::cerr << "dagchol-mpi: " << error.what() << "\n";
    status = kFailed;
  }
  // A launcher ends all ranks when one exits with a failure, which must not come before the message.
  std::cout.flush();
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
  return status;
}
