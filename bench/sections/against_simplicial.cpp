// SPDX-License-Identifier: MPL-2.0
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// A batch lasts this long, so that the clock's own cost does not show.
constexpr double kBatchSeconds = 3e-4;
constexpr double kBudgetSeconds = 0.1;

/// Seconds a call of each. Their batches alternate, so that both see the same machine.
template <class Ours, class Theirs>
std::array<double, 2> inBatches(const Ours& ours, const Theirs& theirs, const Machine& machine) {
  const int batch = 1 + static_cast<int>(kBatchSeconds / bestSecondsOf(ours, 2, 0));
  const auto perCall = [batch](const auto& work) {
    return secondsOf([&] {
             for (int call = 0; call < batch; ++call) work();
           }) /
           batch;
  };
  std::array<double, 2> best{kNotMeasured, kNotMeasured};
  const Stopwatch watch;
  for (int round = 0; round < 2 || watch.seconds() < machine.budget(kBudgetSeconds); ++round) {
    best = {std::min(best[0], perCall(ours)), std::min(best[1], perCall(theirs))};
  }
  return best;
}

std::array<Cell, 5> againstSimplicial(const LowerMatrix& matrix, const Machine& machine) {
  Llt ours;
  computeOn(machine.threads, ours, matrix);
  Eigen::SimplicialLLT<LowerMatrix> theirs(matrix);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  const auto factorize = inBatches([&] { ours.factorize(matrix); }, [&] { theirs.factorize(matrix); }, machine);
  const auto solve = inBatches([&] { x = ours.solve(b); }, [&] { x = theirs.solve(b); }, machine);
  const auto compute = inBatches([&] { Llt().setNumThreads(machine.threads).compute(matrix); },
                                 [&] { Eigen::SimplicialLLT<LowerMatrix>().compute(matrix); }, machine);
  return {Cell{static_cast<double>(matrix.rows())}, speedUp(factorize[1], factorize[0]), speedUp(solve[1], solve[0]),
          speedUp(compute[1], compute[0]), Cell{1e6 * compute[0]}};
}

}  // namespace

void compareSmall(const Context& context) {
  context.tabulate(
      {"small", "Speed-up over SimplicialLLT", {"n", "factorize", "solve", "compute", "compute, microseconds"}},
      context.problems.small, againstSimplicial);
}

}  // namespace dagchol::bench
