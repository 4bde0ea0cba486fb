// SPDX-License-Identifier: MPL-2.0
// bench_mumps_ranks SIDE FACTORIZATIONS: parallel MUMPS with the library's ordering. It prints seconds and peak
// megabytes.
#include <dmumps_c.h>

#include <Eigen/DagCholesky>

#include "platform/system_memory.h"
#include "rank_job.h"

namespace dagchol::bench {
namespace {

/// Counted from 1. MUMPS is not charged for the memory that finding it took.
std::vector<int> ourPositions(const LowerMatrix& matrix) {
  std::vector<int> positions;
  {
    Eigen::DagLLT<LowerMatrix> solver;
    solver.setNumThreads(1).analyzePattern(matrix);
    for (const int position : solver.permutationP().indices()) positions.push_back(position + 1);
  }
  platform::trimHeap();
  std::ofstream("/proc/self/clear_refs") << 5;
  return positions;
}

void printMumps(const RankJob& job) {
  enum Phase { kInitialize = -1, kAnalyze = 1, kFactorize = 2, kSolve = 3 };
  constexpr int kOrderingControl = 6;
  DMUMPS_STRUC_C mumps{};
  const auto run = [&](Phase phase) {
    mumps.job = phase;
    dmumps_c(&mumps);
    if (mumps.infog[0] < 0) throw std::runtime_error("MUMPS's status is " + std::to_string(mumps.infog[0]));
  };
  mumps.par = 1;
  mumps.sym = 1;
  mumps.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
  run(kInitialize);
  // The first four controls are what it prints.
  std::fill_n(mumps.icntl, 4, 0);
  mumps.icntl[kOrderingControl] = 1;

  std::vector<int> positions = job.rank == 0 ? ourPositions(job.part) : std::vector<int>();
  std::vector<int> rows;
  std::vector<int> cols;
  for (int col = 0; col < job.part.cols(); ++col) {
    for (LowerMatrix::InnerIterator entry(job.part, col); entry; ++entry) {
      rows.push_back(entry.index() + 1);
      cols.push_back(col + 1);
    }
  }
  Eigen::VectorXd x = job.b;
  mumps.n = static_cast<int>(job.part.rows());
  mumps.nnz = job.part.nonZeros();
  mumps.irn = rows.data();
  mumps.jcn = cols.data();
  mumps.a = const_cast<double*>(job.part.valuePtr());
  mumps.perm_in = positions.data();
  mumps.rhs = x.data();
  run(kAnalyze);
  const double seconds = job.bestSeconds([&] { run(kFactorize); });
  run(kSolve);
  job.checkSolution(x);
  const double peak = RankJob::peakMegabytes();
  if (job.rank == 0) std::printf("%.3f %.0f\n", seconds, peak);
}

}  // namespace
}  // namespace dagchol::bench

int main(int argc, char** argv) { return dagchol::bench::RankJob::main(argc, argv, dagchol::bench::printMumps); }
