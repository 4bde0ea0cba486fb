// SPDX-License-Identifier: MPL-2.0
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// As at the start of an interior-point method.
LowerMatrix withUnitDiagonal(LowerMatrix matrix) {
  for (Eigen::Index unknown = 0; unknown < matrix.cols(); ++unknown) {
    if (matrix.coeff(unknown, unknown) > 0) matrix.coeffRef(unknown, unknown) = 1;
  }
  return matrix;
}

struct Effort {
  double seconds = kNotMeasured;
  double bytes = kNotMeasured;
};

/// The time to arrive at a factor of `matrix`, from nothing or from a factor of `earlier`, and the solver's peak
/// memory over its whole life.
Effort effortAfter(const LowerMatrix* earlier, const LowerMatrix& matrix, int threads) {
  const PeakMemory memory;
  Ldlt solver;
  if (earlier) computeOn(threads, solver, *earlier);
  const double seconds = secondsOf([&] {
    if (earlier) {
      solver.factorize(matrix);
    } else {
      computeOn(threads, solver, matrix);
    }
  });
  const Effort effort{seconds, memory.bytes()};
  requireFactorOf(matrix, solver);
  return effort;
}

}  // namespace

void compareReuse(const Context& context) {
  Table table{"reuse",
              "factorize after a compute with a diagonal of ones, against a fresh compute",
              {"time", "memory", "fresh, milliseconds"}};
  for (const Problem& problem : context.problems.reuse) {
    const LowerMatrix matrix = problem.make();
    const LowerMatrix start = withUnitDiagonal(matrix);
    const auto improve = [&](Effort& best, const LowerMatrix* earlier) {
      const auto effort = inChild([&] { return effortAfter(earlier, matrix, context.machine.threads); });
      if (effort) best = {std::min(best.seconds, effort->seconds), std::min(best.bytes, effort->bytes)};
    };
    Effort fresh;
    Effort reused;
    for (int round = 0; round < 2 * context.machine.rounds; ++round) {
      improve(fresh, nullptr);
      improve(reused, &start);
    }
    table.add(problem.name,
              {costRatio(reused.seconds, fresh.seconds), costRatio(reused.bytes, fresh.bytes), {1e3 * fresh.seconds}});
  }
  context.report.publish(table);
}

}  // namespace dagchol::bench
