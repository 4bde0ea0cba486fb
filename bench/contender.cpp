// SPDX-License-Identifier: MPL-2.0
#include "contender.h"

#include "cli/backward_error.h"

namespace dagchol::bench {
namespace {

Measurement measure(const LowerMatrix& matrix, const MakeContender& make, const Measurement& best, double peakFlops) {
  const std::unique_ptr<Contender> solver = make();
  const Eigen::MatrixXd b = Eigen::MatrixXd::Random(matrix.rows(), 1);
  Eigen::MatrixXd x = b;
  const PeakMemory memory;
  Measurement result;
  result.analysis = secondsOf([&] { solver->analyze(); });
  const double fastest = solver->flops() / peakFlops;
  if (fastest > best.again && result.analysis + fastest > best.whole) return {};
  result.first = secondsOf([&] { solver->factorize(); });
  result.flops = solver->flops();
  result.whole = result.analysis + result.first + secondsOf([&] { solver->solve(b, x); });
  result.again = bestSecondsOf([&] { solver->factorize(); }, 2, 1.5);
  result.bytes = memory.bytes();
  result.solve = bestSecondsOf([&] { solver->solve(b, x); }, 3, 0.2);
  result.error = cli::backwardError(matrix, true, x, b);

  const Eigen::MatrixXd many = Eigen::MatrixXd::Random(matrix.rows(), kManyVectors);
  x = many;
  result.solveMany = bestSecondsOf([&] { solver->solve(many, x); }, 2, 0.4);
  return result;
}

}  // namespace

void Measurement::improve(const Measurement& other) {
  using M = Measurement;
  for (const auto figure :
       {&M::analysis, &M::first, &M::again, &M::solve, &M::solveMany, &M::whole, &M::bytes, &M::error, &M::flops}) {
    this->*figure = std::min(this->*figure, other.*figure);
  }
}

Measurement measureBest(const LowerMatrix& matrix, const std::vector<MakeContender>& settings, double peakFlops) {
  Measurement best;
  for (const MakeContender& make : settings) {
    best.improve(inChild([&] { return measure(matrix, make, best, peakFlops); }).value_or(Measurement()));
  }
  return best;
}

}  // namespace dagchol::bench
