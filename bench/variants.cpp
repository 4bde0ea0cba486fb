// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <array>

#include "sections.h"

namespace dagchol::bench {
namespace {

/// The shortest time of each piece of work, taken in turns so that all see the same machine.
template <std::size_t Count>
std::array<double, Count> inTurns(const std::array<std::function<void()>, Count>& works) {
  constexpr int kLeastRounds = 3;
  constexpr double kBudgetSeconds = 8;
  std::array<double, Count> best;
  best.fill(kNotMeasured);
  const Stopwatch watch;
  for (int round = 0; round < kLeastRounds || watch.seconds() < kBudgetSeconds; ++round) {
    for (std::size_t k = 0; k < Count; ++k) best[k] = std::min(best[k], secondsOf(works[k]));
  }
  return best;
}

/// Owns a factorized matrix, and factorizes it again when called.
template <class Solver>
std::function<void()> refactorization(const std::shared_ptr<Solver>& solver, const LowerMatrix& real, int threads) {
  const auto matrix = std::make_shared<typename Solver::MatrixType>(real.cast<typename Solver::Scalar>());
  solver->setNumThreads(threads).compute(*matrix);
  if (solver->info() != Eigen::Success) throw std::runtime_error(solver->lastErrorMessage());
  return [=] { solver->factorize(*matrix); };
}

std::array<double, 6> measureVariants(const LowerMatrix& matrix, int threads) {
  const auto llt = std::make_shared<Eigen::DagLLT<LowerMatrix>>();
  const auto plain = refactorization(llt, matrix, threads);
  // One order for all, since the automatic one depends on the scalar.
  const auto make = [&](auto solver) {
    solver.options().ordering = llt->statistics().ordering;
    return refactorization(std::make_shared<decltype(solver)>(std::move(solver)), matrix, threads);
  };
  Eigen::DagLDLT<LowerMatrix> pivoting;
  pivoting.setPivoting(Eigen::DagPivoting::Threshold);
  return inTurns<6>({plain, make(Eigen::DagLDLT<LowerMatrix>()), make(std::move(pivoting)),
                     make(Eigen::DagLLT<Eigen::SparseMatrix<float>>()),
                     make(Eigen::DagLLT<Eigen::SparseMatrix<std::complex<double>>>()),
                     [&] { llt->selectedInverse(); }});
}

std::array<double, 3> measureChanges(int threads) {
  constexpr int kSide = 708;
  LowerMatrix matrix = grid2d(kSide);
  Eigen::DagLLT<LowerMatrix> plain;
  Eigen::DagLLT<LowerMatrix> partial;
  plain.setNumThreads(threads).compute(matrix);
  partial.setNumThreads(threads).compute(matrix);
  const auto stiffenElement = [&](int corner) {
    for (const int node : {corner, corner + 1, corner + kSide, corner + kSide + 1}) matrix.coeffRef(node, node) += 0.01;
    partial.factorizeChanged(matrix);
  };
  // The mean over elements along a line across the mesh, since the cost depends on the place.
  constexpr int kPlaces = 8;
  const auto oneElement = [&] {
    for (int place = 0; place < kPlaces; ++place) stiffenElement((40 + 83 * place) * kSide + 100 + 61 * place);
  };
  double shift = 0;
  const auto everything = [&] { partial.setShift(shift += 0.01).factorizeChanged(matrix); };
  auto times = inTurns<3>({[&] { plain.factorize(matrix); }, oneElement, everything});
  times[1] /= kPlaces;
  return times;
}

}  // namespace

void compareVariants(const Problems& problems, const Machine& machine) {
  Table table("Against DagLLT's factorization in double precision",
              {"DagLDLT's time", "with Threshold", "float's speed", "complex flop rate", "selectedInverse's time"});
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = problem.make();
    const auto times = inChild([&] { return measureVariants(matrix, machine.threads); });
    if (!times) continue;
    const auto [llt, ldlt, pivoted, single, complex, inverse] = *times;
    table.add(problem.name, {ratio(ldlt, llt), ratio(pivoted, llt), ratio(llt, single), percent(4 * llt, complex),
                             ratio(inverse, llt)});
  }
  table.print();
}

void measureChangedElement(const Machine& machine) {
  Table table("factorizeChanged against factorize", {"speed-up, one element changed", "time, every column changed"});
  if (const auto times = inChild([&] { return measureChanges(machine.threads); })) {
    table.add("grid2d, n = 501,264", {ratio((*times)[0], (*times)[1]), ratio((*times)[2], (*times)[0])});
  }
  table.print();
}

}  // namespace dagchol::bench
