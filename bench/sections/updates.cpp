// SPDX-License-Identifier: MPL-2.0
#include "contenders/cholmod_updates.h"
#include "contenders/peer_orders.h"
#include "sections/contacts.h"
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

using Springs = std::vector<Eigen::SparseMatrix<double>>;

/// The cost of an update depends on its place, so each figure is a mean over this many.
constexpr int kUpdatePlaces = 6;
constexpr int kWideUpdate = 16;

template <class Draw>
Springs atEachPlace(const Draw& draw) {
  Springs springs(kUpdatePlaces);
  std::generate(springs.begin(), springs.end(), draw);
  return springs;
}

/// Work that puts all the springs in, and then takes them out. To take out the only spring would cost us nothing.
template <class Update>
std::function<void()> inAndOut(const Springs& springs, const Update& update) {
  return [=] {
    for (const double sign : {1.0, -1.0}) {
      for (const auto& columns : springs) update(columns, sign);
    }
  };
}

/// Seconds for one call with each kind of springs: ours, and then CHOLMOD's in the given order.
std::vector<double> raceUpdates(Llt& solver, const LowerMatrix& matrix, const std::array<Springs, 2>& kinds,
                                const PeerOrder& order, const Machine& machine) {
  CholmodUpdates peer(matrix, order.order);
  std::vector<std::function<void()>> works;
  works.reserve(2 * kinds.size());
  for (const Springs& springs : kinds) {
    works.push_back(inAndOut(springs, [&](const auto& columns, double sign) { solver.rankUpdate(columns, sign); }));
  }
  for (Springs springs : kinds) {
    for (auto& columns : springs) columns = peer.permuted(columns);
    works.push_back(inAndOut(springs, [&](const auto& columns, double sign) { peer.update(columns, sign); }));
  }
  std::vector<double> seconds = inTurns(works, 2 * machine.rounds, machine.budget(0.5));
  for (double& each : seconds) each /= 2 * kUpdatePlaces;

  // An update that did nothing would survive going in and out.
  const Eigen::SparseMatrix<double>& last = kinds[1].front();
  const LowerMatrix stiffer = withSprings(matrix, last);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  peer.update(peer.permuted(last), 1);
  checkedError(stiffer, peer.solve(b), b);
  solver.rankUpdate(last, 1);
  requireFactorOf(stiffer, solver);
  solver.rankUpdate(last, -1);
  return seconds;
}

std::array<Cell, 7> againstCholmodUpdates(const LowerMatrix& matrix, const Machine& machine) {
  Contacts contacts(matrix);
  const std::array<Springs, 2> kinds{atEachPlace([&] { return contacts.existing(1); }),
                                     atEachPlace([&] { return contacts.existing(kWideUpdate); })};
  const std::vector<PeerOrder> orders = promisingOrders(matrix, 1, machine.peakFlops);
  Llt solver;
  computeOn(machine.threads, solver, matrix);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  const auto solveSeconds = [&] { return bestSecondsOf([&] { x = solver.solve(b); }, 3, machine.budget(0.1)); };
  const double again = bestSecondsOf([&] { solver.factorize(matrix); }, 3, machine.budget(0.3));
  const double solveBefore = solveSeconds();

  std::vector<double> best(4, kNotMeasured);
  for (const PeerOrder& order : orders) {
    const std::vector<double> seconds = raceUpdates(solver, matrix, kinds, order, machine);
    for (std::size_t k = 0; k < best.size(); ++k) best[k] = std::min(best[k], seconds[k]);
  }
  for (const auto& spring : kinds[0]) solver.rankUpdate(spring, 1);
  const double solveAfter = solveSeconds();
  for (const auto& spring : kinds[0]) solver.rankUpdate(spring, -1);

  // A coupling is new only once, so these cannot be repeated.
  LowerMatrix grown = matrix;
  double growing = 0;
  for (const auto& spring : atEachPlace([&] { return contacts.far(1); })) {
    growing += secondsOf([&] { solver.rankUpdate(spring, 1); }) / kUpdatePlaces;
    grown = withSprings(grown, spring);
  }
  return {speedUp(best[2], best[0]),           speedUp(best[3], best[1]), costRatio(best[0], again),
          costRatio(best[1], again),           costRatio(growing, again), costRatio(solveAfter, solveBefore),
          Cell{requireFactorOf(grown, solver)}};
}

}  // namespace

void compareUpdates(const Context& context) {
  context.tabulate({"updates",
                    "rankUpdate with springs",
                    {"speed-up over cholmod_updown, 1 column", "16 columns", "refactorizations, 1 column", "16 columns",
                     "1 column that adds entries", "time of a solve, with six in / none", "backward error at the end"}},
                   context.problems.someDefinite({"surface", "poses"}), againstCholmodUpdates);
}

}  // namespace dagchol::bench
