// SPDX-License-Identifier: MPL-2.0
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

std::array<Cell, 4> throughAccessors(const LowerMatrix& matrix, const Machine& machine) {
  Llt plain;
  Llt accessed;
  computeOn(machine.threads, plain, matrix);
  computeOn(machine.threads, accessed, matrix);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  Eigen::VectorXd y = b;
  Eigen::VectorXd z = b;
  const auto solve = [&] { x = plain.solve(b); };
  // The two operations that Spectra asks of a Cholesky factor.
  const auto sweeps = [&] {
    y = accessed.permutationP() * b;
    accessed.matrixL().solveInPlace(y);
    x = accessed.matrixU().solve(y);
    x = accessed.permutationPinv() * x;
  };
  const auto withoutPermutations = [&] {
    y = b;
    accessed.matrixL().solveInPlace(y);
    z = accessed.matrixU().solve(y);
  };
  sweeps();
  const auto times = inTurns({[&] { plain.factorize(matrix); }, solve, solve, [&] { accessed.factorize(matrix); },
                              sweeps, sweeps, withoutPermutations},
                             3 * machine.rounds, machine.budget(1));
  checkedError(matrix, x, b);
  return {costRatio(times[5], times[2]), costRatio(times[6], times[2]), costRatio(times[3], times[0]),
          costRatio(times[3] + times[4], times[0] + times[1])};
}

}  // namespace

void measureAccessors(const Context& context) {
  context.tabulate(
      {"accessors",
       "A solver whose matrixL() and matrixU() are in use, against one that only solves",
       {"time of a solve", "without Eigen's two permutations", "of a later factorization", "of both together"}},
      context.problems.someDefinite({"surface", "poses", "tetrahedra"}), throughAccessors);
}

}  // namespace dagchol::bench
