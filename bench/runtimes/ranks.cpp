// SPDX-License-Identifier: MPL-2.0
// bench_ranks SIDE FACTORIZATIONS [tbb]: DagDistributedLLT with one worker on each rank, or DagLLT on two threads.
// It prints seconds, peak megabytes, megabytes of L, messages and bytes, and the last two as the simulator has them.
#include <Eigen/DagCholeskyMPI>
#include <atomic>

#include "network.h"
#include "rank_job.h"

namespace {

std::atomic<std::int64_t> messagesSent{0};
std::atomic<std::int64_t> bytesSent{0};

}  // namespace

/// The solver sends each of a factorization's data with this. MPI's profiling interface lets a program step in.
extern "C" int MPI_Issend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                          MPI_Request* request) {
  int size = 0;
  MPI_Type_size(type, &size);
  ++messagesSent;
  bytesSent += std::int64_t{size} * count;
  return PMPI_Issend(data, count, type, to, tag, comm, request);
}

namespace dagchol::bench {
namespace {

template <class Solver>
void printRun(const RankJob& job, Solver& solver) {
  solver.analyzePattern(job.part);
  const double seconds = job.bestSeconds([&] { solver.factorize(job.part); });
  const double messages = RankJob::reduced(static_cast<double>(messagesSent), MPI_SUM) / job.factorizations;
  const double bytes = RankJob::reduced(static_cast<double>(bytesSent), MPI_SUM) / job.factorizations;
  job.checkSolution(solver.solve(job.b));
  const double peak = RankJob::peakMegabytes();
  if (job.rank != 0) return;
  const Prediction simulated = job.ranks > 1 ? NetworkSimulator(job.part).predict(job.ranks, {}) : Prediction();
  std::printf("%.3f %.0f %.0f %.0f %.0f %.0f %.0f\n", seconds, peak,
              static_cast<double>(solver.statistics().storedEntries) * sizeof(double) / 1e6, messages, bytes,
              simulated.messages, simulated.bytes);
}

}  // namespace
}  // namespace dagchol::bench

int main(int argc, char** argv) {
  using namespace dagchol::bench;
  return RankJob::main(argc, argv, [argc](const RankJob& job) {
    if (argc > 3) {
      Eigen::DagLLT<LowerMatrix> solver;
      return printRun(job, solver.setNumThreads(2));
    }
    Eigen::DagDistributedLLT<LowerMatrix> solver(MPI_COMM_WORLD);
    printRun(job, solver.setNumThreads(1));
  });
}
