// SPDX-License-Identifier: MPL-2.0
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

std::array<Cell, 6> againstDoublePrecision(const LowerMatrix& matrix, const Machine& machine) {
  Llt plain;
  Llt mixed;
  mixed.options().mixedPrecision = true;
  computeOn(machine.threads, plain, matrix);
  computeOn(machine.threads, mixed, matrix);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  const auto times = inTurns({[&] { plain.factorize(matrix); }, [&] { x = plain.solve(b); },
                              [&] { mixed.factorize(matrix); }, [&] { x = mixed.solve(b); }},
                             2 * machine.rounds, machine.budget(1));
  const auto bytesOf = [](const Llt& solver) { return static_cast<double>(solver.statistics().bytesNeeded); };
  return {speedUp(times[0], times[2]),
          speedUp(times[0] + times[1], times[2] + times[3]),
          costRatio(times[3], times[1]),
          costRatio(bytesOf(mixed), bytesOf(plain)),
          Cell{mixed.statistics().singlePrecision ? 32.0 : 64.0},
          Cell{checkedError(matrix, x, b)}};
}

}  // namespace

void measureMixedPrecision(const Context& context) {
  context.tabulate({"mixed",
                    "mixedPrecision against double precision",
                    {"speed-up, factorize again", "with one solve", "time of a solve", "bytesNeeded",
                     "bits of the factor", "backward error"}},
                   context.problems.someDefinite({"grid3d", "elasticity", "tetrahedra"}), againstDoublePrecision);
}

}  // namespace dagchol::bench
