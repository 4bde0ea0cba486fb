// SPDX-License-Identifier: MPL-2.0
// What `./run solve` shows: one elastic cantilever, solved before and after the change of class name.
#include <Eigen/DagCholesky>
#include <cstdio>

#include "problems/problems.h"
#include "programs/cli/backward_error.h"
#include "support/stopwatch.h"

namespace {

using dagchol::bench::LinearSystem;
using dagchol::bench::LowerMatrix;

struct Times {
  double whole;
  double factorization;
  bool accurate;
};

template <class Solver>
Times solveWith(const char* name, const LinearSystem& system) {
  const dagchol::Stopwatch watch;
  Solver solver;
  solver.analyzePattern(system.stiffness);
  const double analysed = watch.seconds();
  solver.factorize(system.stiffness);
  const double factorized = watch.seconds();
  const Eigen::VectorXd x = solver.solve(system.load);
  const double solved = watch.seconds();
  const double error = dagchol::cli::backwardError(system.stiffness, true, x, system.load);
  std::printf("%-14s %8.3f s %9.3f s %7.3f s %7.3f s %16.1e\n", name, analysed, factorized - analysed,
              solved - factorized, solved, error);
  std::fflush(stdout);
  return {solved, factorized - analysed, solver.info() == Eigen::Success && error < 1e-14};
}

}  // namespace

int main() {
  try {
    const LinearSystem system = dagchol::bench::cantilever(48, 11, 11);
    std::printf("A 3D linear-elastic cantilever with %td unknowns\n\n", system.load.size());
    std::printf("%-14s %10s %11s %9s %9s %16s\n", "", "analyse", "factorize", "solve", "total", "backward error");
    const Times before = solveWith<Eigen::SimplicialLLT<LowerMatrix>>("SimplicialLLT", system);
    const Times after = solveWith<Eigen::DagLLT<LowerMatrix>>("DagLLT", system);
    std::printf("\nSpeed-up: %.1fx in all, %.1fx in the factorization\n", before.whole / after.whole,
                before.factorization / after.factorization);
    return after.accurate ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
