// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <iostream>

#include "programs/cli/solution_check.h"
#include "programs/cli/solve_file.h"
#include "programs/cli/solver_summary.h"
#include "support/stopwatch.h"

namespace dagchol::cli {

/// A larger backward error puts the result in doubt.
constexpr double kSuspectError = 1e-10;
/// A larger one is no rounding error, whatever the other rows do.
constexpr double kHopelessError = 1e-3;
/// In doubt, x counts as a solution if it leaves no more than this share of b unexplained.
constexpr double kMostUnexplained = 1e-6;

inline void warn(const std::string& warning) { std::cerr << "dagchol: warning: " << warning << "\n"; }

template <class Scalar, class Dense>
bool isSolution(const LinearSystem<Scalar>& system, const Dense& x, double error) {
  // Sums of rows may be nothing but rounding errors, and so have any backward error.
  return (error <= kHopelessError || system.sumsRows) && unexplainedShare(system, x) <= kMostUnexplained;
}

template <class Dense>
std::string formatSolution(const Dense& x) {
  constexpr bool kComplex = Eigen::NumTraits<typename Dense::Scalar>::IsComplex;
  const auto* const numbers = reinterpret_cast<const double*>(x.data());
  return formatDenseMatrix({x.rows(), x.cols(), kComplex, {numbers, numbers + x.size() * (kComplex ? 2 : 1)}});
}

/// Solves, judges the result, and puts it or the failure in `results`. Returns the seconds that the solver took.
template <class Solver, class System>
double solveSystem(const Solver& solver, const System& system, const Arguments& arguments, Results& results) {
  const Stopwatch watch;
  const typename System::Dense x = solver.solve(system.b);
  const double seconds = watch.seconds();
  if (!x.allFinite()) throw std::runtime_error(arguments.subject() + ": the solution overflows");
  const double error = rowWiseError(system, x);
  results.summary.addNumber("solve_seconds", seconds);
  results.summary.addNumber("backward_error", error);

  const bool isSingular = isNumericallySingular(solver);
  if (isSingular) {
    warn(std::string("the matrix is numerically singular, or nearly so: a solution may not be the only one") +
         (arguments.allowSingular || !arguments.loadFactor.empty() ? "" : "; --allow-singular finds the rank"));
  }
  if ((isSingular || error > kSuspectError) && !isSolution(system, x, error)) {
    results.failure = arguments.subject() + ": the result is no solution: the system is inconsistent, " +
                      (arguments.loadFactor.empty() ? "or needs pivoting" : "or not that of the factor");
    return seconds;
  }
  if (error > kSuspectError)
    warn("the backward error is large, though the residual is small beside the right-hand side");
  if (!arguments.output.empty()) results.files.emplace_back(arguments.output, formatSolution(x));
  return seconds;
}

}  // namespace dagchol::cli
