// SPDX-License-Identifier: MPL-2.0
#include "solve/refinement.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "support/memory.h"

namespace dagchol {
namespace {

/// Columns that are refined together. It bounds the workspace.
constexpr Offset kBatch = 32;
/// Refinement goes on while a step reduces the backward error by this factor.
constexpr double kWorthAnotherStep = 0.7;

/// Sets residual = b - A x, and returns |residual| / (|A||x| + |b|).
template <class Scalar>
double backwardError(const System<Scalar>& system, const Scalar* b, const Scalar* x, Scalar* residual) {
  const Pattern& pattern = system.pattern;
  const Index size = pattern.size();
  std::copy_n(b, size, residual);
  for (Index col = 0; col < size; ++col) {
    const Scalar known = x[col];
    Scalar sum = times(system.values.diagonal[col], known);
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Scalar value = system.values.offDiagonal[e];
      sum += times(mirror(value, system.hermitian), x[pattern.row[e]]);
      residual[pattern.row[e]] -= times(value, known);
    }
    residual[col] -= sum;
  }
  const auto largest = [size](const Scalar* vector) {
    RealOf<Scalar> most = 0;
    for (Index k = 0; k < size; ++k) most = std::max(most, magnitude(vector[k]));
    return static_cast<double>(most);
  };
  if (!std::all_of(residual, residual + size, isFinite<Scalar>)) return std::numeric_limits<double>::infinity();
  const double error = largest(residual);
  return error == 0 ? 0 : error / (system.norm * largest(x) + largest(b));
}

template <class Scalar>
void refineBatch(const System<Scalar>& system, int steps, Columns<const Scalar> given, Columns<Scalar> x,
                 const Executor& executor) {
  const Offset size = system.pattern.size();
  const auto count = static_cast<Index>(x.count);
  Buffer<Scalar> memory;
  const Columns<Scalar> b{memory.reserve(3 * size * count), size, count};
  const Columns<Scalar> trial{b.column(count), size, count};
  const Columns<Scalar> residual{trial.column(count), size, count};
  for (Index r = 0; r < count; ++r) std::copy_n(given.column(r), size, b.column(r));
  system.solve(given, x);

  std::vector<double> error(count);
  executor.forRanges(count, 1, [&](Index first, Index end) {
    for (Index r = first; r < end; ++r) error[r] = backwardError(system, b.column(r), x.column(r), residual.column(r));
  });
  const auto unfinished = [](double value) { return value > kEpsilon<Scalar> && std::isfinite(value); };
  for (int step = 0; step < steps && std::any_of(error.begin(), error.end(), unfinished); ++step) {
    system.solve({residual.data, size, count}, trial);
    executor.forRanges(count, 1, [&](Index first, Index end) {
      for (Index r = first; r < end; ++r) {
        if (!unfinished(error[r])) continue;
        std::transform(x.column(r), x.column(r) + size, trial.column(r), trial.column(r), std::plus<>());
        const double next = backwardError(system, b.column(r), trial.column(r), residual.column(r));
        if (next < error[r]) std::copy_n(trial.column(r), size, x.column(r));
        error[r] = next < kWorthAnotherStep * error[r] ? next : 0;
      }
    });
  }
}

}  // namespace

template <class Scalar>
double oneNorm(const Pattern& pattern, const Values<Scalar>& values) {
  std::vector<double> sums(pattern.size(), 0);
  // Repeated entries are added up before their modulus is taken.
  std::vector<Scalar> column(pattern.size(), Scalar(0));
  for (Index col = 0; col < pattern.size(); ++col) {
    double own = std::abs(values.diagonal[col]);
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) column[pattern.row[e]] += values.offDiagonal[e];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const double size = std::abs(std::exchange(column[pattern.row[e]], Scalar(0)));
      own += size;
      sums[pattern.row[e]] += size;
    }
    sums[col] += own;
  }
  return sums.empty() ? 0 : *std::max_element(sums.begin(), sums.end());
}

template <class Scalar>
void solveRefined(const System<Scalar>& system, int steps, Columns<const Scalar> b, Columns<Scalar> x,
                  const Executor& executor) {
  for (Offset done = 0; done < b.count; done += kBatch) {
    const Offset count = std::min(kBatch, b.count - done);
    refineBatch(system, steps, b.part(done, count), x.part(done, count), executor);
  }
}

#define DAGCHOL_DEFINE(Scalar)                                    \
  template double oneNorm(const Pattern&, const Values<Scalar>&); \
  template void solveRefined(const System<Scalar>&, int, Columns<const Scalar>, Columns<Scalar>, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
