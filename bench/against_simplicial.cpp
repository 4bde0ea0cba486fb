// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <array>

#include "sections.h"

namespace dagchol::bench {
namespace {

/// A batch lasts this long, so that the clock's own cost does not show.
constexpr double kBatchSeconds = 3e-4;
constexpr double kBudgetSeconds = 0.25;

/// Seconds a call of each. Their batches alternate, so that both see the same machine.
template <class Ours, class Theirs>
std::array<double, 2> race(const Ours& ours, const Theirs& theirs) {
  const int batch = 1 + static_cast<int>(kBatchSeconds / bestSecondsOf(ours, 2, 0));
  const auto perCall = [batch](const auto& work) {
    return secondsOf([&] {
             for (int call = 0; call < batch; ++call) work();
           }) /
           batch;
  };
  std::array<double, 2> best{kNotMeasured, kNotMeasured};
  const Stopwatch watch;
  for (int round = 0; round < 2 || watch.seconds() < kBudgetSeconds; ++round) {
    best = {std::min(best[0], perCall(ours)), std::min(best[1], perCall(theirs))};
  }
  return best;
}

std::array<std::array<double, 2>, 3> raceAll(const LowerMatrix& matrix, int threads) {
  Eigen::DagLLT<LowerMatrix> ours;
  ours.setNumThreads(threads).compute(matrix);
  Eigen::SimplicialLLT<LowerMatrix> theirs(matrix);
  if (ours.info() != Eigen::Success) throw std::runtime_error(ours.lastErrorMessage());
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  return {race([&] { ours.factorize(matrix); }, [&] { theirs.factorize(matrix); }),
          race([&] { x = ours.solve(b); }, [&] { x = theirs.solve(b); }),
          race([&] { Eigen::DagLLT<LowerMatrix>().setNumThreads(threads).compute(matrix); },
               [&] { Eigen::SimplicialLLT<LowerMatrix>().compute(matrix); })};
}

}  // namespace

void compareSmall(const Problems& problems, const Machine& machine) {
  Table table("DagLLT's speed-up over SimplicialLLT", {"n", "factorize", "solve", "compute", "compute, microseconds"});
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = problem.make();
    const auto times = inChild([&] { return raceAll(matrix, machine.threads); });
    if (!times) continue;
    const auto speedUp = [&](int k) { return ratio((*times)[k][1], (*times)[k][0]); };
    table.add(problem.name,
              {{static_cast<double>(matrix.rows())}, speedUp(0), speedUp(1), speedUp(2), {1e6 * (*times)[2][0]}});
  }
  table.print();
}

}  // namespace dagchol::bench
