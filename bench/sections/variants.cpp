// SPDX-License-Identifier: MPL-2.0
#include <cmath>
#include <complex>
#include <memory>

#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// Owns a factorized matrix, and factorizes it again when called.
template <class Solver>
std::function<void()> refactorization(const std::shared_ptr<Solver>& solver, const LowerMatrix& real, int threads) {
  const auto matrix = std::make_shared<typename Solver::MatrixType>(real.cast<typename Solver::Scalar>());
  computeOn(threads, *solver, *matrix);
  return [=] { solver->factorize(*matrix); };
}

std::array<Cell, 5> measureVariants(const LowerMatrix& matrix, const Machine& machine) {
  const auto llt = std::make_shared<Llt>();
  const auto plain = refactorization(llt, matrix, machine.threads);
  // One order for all, since the automatic one depends on the scalar.
  const auto make = [&](auto solver) {
    solver.options().ordering = llt->statistics().ordering;
    return refactorization(std::make_shared<decltype(solver)>(std::move(solver)), matrix, machine.threads);
  };
  Ldlt pivoting;
  pivoting.setPivoting(Eigen::DagPivoting::Threshold);
  const auto times =
      inTurns({plain, make(Ldlt()), make(std::move(pivoting)), make(Eigen::DagLLT<Eigen::SparseMatrix<float>>()),
               make(Eigen::DagLLT<Eigen::SparseMatrix<std::complex<double>>>()), [&] { llt->selectedInverse(); }},
              2 * machine.rounds, machine.budget(2));
  return {costRatio(times[1], times[0]), costRatio(times[2], times[0]), speedUp(times[0], times[3]),
          percent(4 * times[0], times[4]), costRatio(times[5], times[0])};
}

/// `grid` is a `grid2d`.
std::array<Cell, 2> measureChanges(const LowerMatrix& grid, const Machine& machine) {
  const auto side = static_cast<int>(std::lround(std::sqrt(grid.rows())));
  LowerMatrix matrix = grid;
  Llt plain;
  Llt partial;
  computeOn(machine.threads, plain, matrix);
  computeOn(machine.threads, partial, matrix);
  const auto stiffenElement = [&](int corner) {
    for (const int node : {corner, corner + 1, corner + side, corner + side + 1}) matrix.coeffRef(node, node) += 0.01;
    partial.factorizeChanged(matrix);
  };
  // The mean over elements along a line across the mesh, since the cost depends on the place.
  constexpr int kPlaces = 8;
  const auto oneElement = [&] {
    for (int place = 0; place < kPlaces; ++place) {
      stiffenElement(side * (1 + 2 * place) / 17 * side + side * (5 + 3 * place) / 35);
    }
  };
  double shift = 0;
  const auto everything = [&] { partial.setShift(shift += 0.01).factorizeChanged(matrix); };
  const auto times =
      inTurns({[&] { plain.factorize(matrix); }, oneElement, everything}, 3 * machine.rounds, machine.budget(1));
  requireSuccess(partial);
  return {speedUp(times[0], times[1] / kPlaces), costRatio(times[2], times[0])};
}

}  // namespace

void compareVariants(const Context& context) {
  context.tabulate(
      {"variants",
       "Against DagLLT's factorization in double precision",
       {"DagLDLT's time", "with Threshold", "float's speed", "complex flop rate", "selectedInverse's time"}},
      context.problems.someDefinite({"surface", "shell", "tetrahedra"}), measureVariants);
}

void measureChangedElement(const Context& context) {
  if (!context.problems.hasDefinite("grid2d")) return;
  const auto isGrid = [](const Problem& problem) { return problem.name == "grid2d"; };
  const Problems all = largeSet(context.machine.scale);
  context.tabulate({"changed",
                    "factorizeChanged against factorize",
                    {"speed-up, one element changed", "time, every column changed"}},
                   {*std::find_if(all.begin(), all.end(), isGrid)}, measureChanges);
}

}  // namespace dagchol::bench
