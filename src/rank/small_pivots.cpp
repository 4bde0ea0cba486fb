// SPDX-License-Identifier: MPL-2.0
#include "rank/small_pivots.h"

#include <algorithm>
#include <array>
#include <random>

namespace dagchol {
namespace {

/// One more probe is made while a pivot's margin is within these factors of the limit. A random entry falls short of
/// its variance by such a factor about once in ten thousand times.
constexpr std::array<double, 4> kUndecided{1e8, 1e4, 1e3, 0};
/// A quick search looks at pivots below this power of the rounding unit, relative to their rows. Higher finds the null
/// vectors of structures with greater contrasts, and makes more factorizations pay for probes.
constexpr double kSuspectExponent = 0.4;
constexpr Index kPivotsPerTask = 16384;

/// Threshold pivoting takes no 2x2 pivot whose coupling is far from the size of its eigenvalues.
template <class Scalar>
double sizeOfPivot(const FactoredPivots<Scalar>& factor, Index k) {
  const double size = magnitude(factor.startsPair(k) ? factor.subdiagonal[k] : factor.diagonal[k]);
  return factor.areRoots ? size * size : size;
}

/// The first of `count` values in the order of `before`. Separate chains let the comparisons overlap.
template <class Value, class Before>
double extremeOf(Index count, const Value& value, const Before& before) {
  std::array<double, 4> best;
  best.fill(value(count - 1));
  for (Index k = 0; k + sizeOf(best) <= count; k += sizeOf(best)) {
    for (Index chain = 0; chain < sizeOf(best); ++chain) best[chain] = std::min(best[chain], value(k + chain), before);
  }
  for (Index k = count - count % sizeOf(best); k < count; ++k) best[0] = std::min(best[0], value(k), before);
  return *std::min_element(best.begin(), best.end(), before);
}

/// Whether the smallest pivot is large even beside the largest row. That spares matching each pivot with its own.
template <class Scalar>
bool allAreLarge(const FactoredPivots<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double limit) {
  if (factor.count == 0 || factor.subdiagonal || !sizes.data) return false;
  const double least = extremeOf(
      factor.count, [&](Index k) -> double { return magnitude(factor.diagonal[k]); }, std::less<>());
  const double most = extremeOf(
      sizeOf(factor.order), [&](Index k) { return sizes[k]; }, std::greater<>());
  return (factor.areRoots ? least * least : least) > limit * most;
}

template <class Scalar>
Array<Index> suspects(const FactoredPivots<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, PivotSearch search,
                      const Executor& executor) {
  static const double fixed = std::pow(static_cast<double>(kEpsilon<Scalar>), kSuspectExponent);
  const double limit = std::max(fixed, static_cast<double>(factor.count) * kEpsilon<Scalar>);
  if (search == PivotSearch::Quick && allAreLarge(factor, sizes, limit)) return {};
  const auto isSuspect = [&](Index k) {
    return (search == PivotSearch::Thorough || sizeOfPivot(factor, k) <= limit * sizes[factor.order[k]]) &&
           !factor.endsPair(k);
  };
  std::atomic<bool> any{false};
  executor.forRanges(factor.count, kPivotsPerTask, [&](Index first, Index end) {
    while (first < end && !isSuspect(first)) ++first;
    if (first < end) any = true;
  });
  Array<Index> positions;
  for (Index k = 0; any && k < factor.count; ++k) {
    if (isSuspect(k)) positions.push_back(k);
  }
  return positions;
}

}  // namespace

template <class Scalar>
Array<SmallPivot> findSmallPivots(const FactoredPivots<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes,
                                  PivotSearch search, double mostMargin, const Executor& executor) {
  Array<SmallPivot> small;
  for (const Index k : suspects(factor, sizes, search, executor)) {
    // z has a 1 in it.
    small.push_back({k, sizeOfPivot(factor, k) / (kEpsilon<Scalar> * sizes[factor.order[k]])});
  }
  if (small.empty()) return small;

  // Its sequence is the same in every standard library, which a distribution's is not.
  std::minstd_rand random;
  const double spread = std::sqrt(12.0) / std::minstd_rand::max();
  Array<Scalar> y;
  for (const double undecided : kUndecided) {
    y.assign(factor.order.size(), Scalar(0));
    for (Index k = 0; k < factor.count; ++k) {
      const double unit = static_cast<double>(random()) * spread - std::sqrt(3.0);
      y[k] = static_cast<RealOf<Scalar>>(unit * std::sqrt(sizes[factor.order[k]]));
    }
    factor.forward(y);
    bool again = false;
    for (SmallPivot& pivot : small) {
      const Index k = pivot.position;
      const double length = std::max(magnitude(y[k]), factor.startsPair(k) ? magnitude(y[k + 1]) : 0);
      // The L of L L' has divided by the root of the pivot already.
      const double margin = (factor.areRoots ? 1 : sizeOfPivot(factor, k)) / length / length / kEpsilon<Scalar>;
      if (length != 0 && !(margin >= pivot.margin)) pivot.margin = std::isnan(margin) ? 0 : margin;
      again |= pivot.margin > kDoubtfulMargin && pivot.margin <= undecided * mostMargin;
    }
    if (!again) break;
  }
  const auto isSafe = [&](const SmallPivot& pivot) { return pivot.margin > mostMargin; };
  small.erase(std::remove_if(small.begin(), small.end(), isSafe), small.end());
  return small;
}

template <class Scalar>
bool isSemiDefinite(const FactoredPivots<Scalar>& factor, const Array<SmallPivot>& small, Form form) {
  bool positive = false;
  bool negative = false;
  auto next = small.begin();
  for (Index k = 0; k < factor.count; k += factor.startsPair(k) ? 2 : 1) {
    if (next != small.end() && next->position == k) {
      ++next;
      continue;
    }
    if (factor.startsPair(k)) return false;
    (std::real(factor.diagonal[k]) < 0 ? negative : positive) = true;
  }
  return form.hermitian && !(positive && negative);
}

#define DAGCHOL_DEFINE(Scalar)                                                                                     \
  template Array<SmallPivot> findSmallPivots(const FactoredPivots<Scalar>&, RowSizes<RealOf<Scalar>>, PivotSearch, \
                                             double, const Executor&);                                             \
  template bool isSemiDefinite(const FactoredPivots<Scalar>&, const Array<SmallPivot>&, Form);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
