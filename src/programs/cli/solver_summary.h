// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>
#include <string>

#include "programs/cli/arguments.h"
#include "programs/cli/summary.h"

// What the program says about a solver.
namespace dagchol::cli {

template <class Solver>
const char* classNameOf() {
  if (Solver::Traits::Hermitian) return Solver::Traits::WithDiagonal ? "DagLDLT" : "DagLLT";
  return Solver::Traits::WithDiagonal ? "DagNonHermitianLDLT" : "DagNonHermitianLLT";
}

template <class Solver>
bool isNumericallySingular(const Solver& solver) {
  if constexpr (Solver::Traits::WithDiagonal) {
    if (solver.rank() < solver.rows()) return true;
  }
  return solver.statistics().doubtfulPivots > 0;
}

template <class Solver>
void describeFactor(const Solver& solver, Summary& summary) {
  constexpr bool kIsDefinite = Solver::Traits::Hermitian && !Solver::Traits::WithDiagonal;
  const Eigen::DagStatistics& statistics = solver.statistics();
  summary.addText("method", classNameOf<Solver>());
  summary.addText("factor_precision", statistics.singlePrecision ? "single" : "double");
  if (statistics.lowRank) summary.addNumber("low_rank_tolerance", statistics.lowRankTolerance);
  if (statistics.roughAttempts > 0) summary.addCount("rough_attempts", statistics.roughAttempts);
  summary.addText("ordering", nameOf(statistics.ordering));
  summary.addText("kernels", statistics.kernels);
  // A loaded factor has used none.
  if (statistics.threads > 0 || solver.rows() == 0) summary.addCount("threads", statistics.threads);
  summary.addCount("factor_entries", statistics.factorNonZeros);
  if (statistics.lowRank) summary.addCount("stored_entries", statistics.storedEntries);
  summary.addNumber("flops", statistics.flops);
  summary.addCount("bytes", statistics.bytesNeeded);
  if constexpr (kIsDefinite) summary.addInertia(solver.rows(), 0, 0);
  if constexpr (Solver::Traits::WithDiagonal) {
    if constexpr (Solver::Traits::Hermitian) {
      const Eigen::DagInertia inertia = solver.inertia();
      summary.addInertia(inertia.positive, inertia.negative, inertia.zero);
    }
    summary.addCount("rank", solver.rank());
    summary.addCount("2x2_pivots", statistics.twoByTwoPivots);
    summary.addCount("delayed_pivots", statistics.delayedPivots);
  }
  summary.addCount("doubtful_pivots", statistics.doubtfulPivots);
  // The determinant would take a plain factor.
  if (statistics.lowRank) return;
  summary.addNumber(kIsDefinite ? "log_determinant" : "log_abs_determinant", solver.logAbsDeterminant(), 12);
}

/// The library counts columns from 0 and names its members. The program counts from 1, as files do, and names flags.
template <class Solver>
std::string failureOf(const Solver& solver, const Arguments& arguments) {
  if (solver.failedColumn() < 0) return solver.lastErrorMessage();
  std::string cause = Solver::Traits::Hermitian ? "the matrix is not positive definite; try --method ldlt"
                                                : "a pivot is zero; try --method ldlt";
  if (Solver::Traits::WithDiagonal) {
    cause = arguments.pivoting == Eigen::DagPivoting::None ? "a pivot is zero; try --pivoting auto"
                                                           : "the matrix is singular; try --allow-singular";
  }
  return "the factorization failed at column " + std::to_string(solver.failedColumn() + 1) + ": " + cause;
}

}  // namespace dagchol::cli
