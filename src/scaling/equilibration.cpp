// SPDX-License-Identifier: MPL-2.0
#include "scaling/equilibration.h"

#include <algorithm>
#include <atomic>

#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// A diagonal is strong if, once it is 1, no entry exceeds this.
constexpr double kLargestBesideDiagonal = 4;
/// How far from 1 the largest entry of a row may stay. Closer takes more passes.
constexpr double kRoughlyBalanced = 8;
/// Each pass halves the exponent of the imbalance, so these suffice for any range.
constexpr int kMostBalancingPasses = 14;
/// Rows with no diagonal take their scale from their neighbours, at most this many steps from one that has. Further on
/// the ratios would multiply up without bound, and the caller's units are the better guess.
constexpr int kMostLayers = 3;
/// A hub has this many times the mean number of entries.
constexpr Offset kHubDegree = 8;
constexpr Index kRowsPerScalingTask = 8192;
constexpr double kLargestScale = 1e300;

double inRange(double value) { return std::min(std::max(1 / kLargestScale, value), kLargestScale); }

}  // namespace

template <class Scalar>
bool Equilibration<Scalar>::byDiagonal(const Pattern& pattern, const Values<Scalar>& values, const Executor& executor) {
  if (std::find(values.diagonal.begin(), values.diagonal.end(), Scalar(0)) != values.diagonal.end()) return false;
  ensureLarge(scale, pattern.size(), ForkJoin(executor));
  executor.forRanges(pattern.size(), kRowsPerScalingTask, [&](Index first, Index end) {
    for (Index k = first; k < end; ++k) scale[k] = 1 / std::sqrt(static_cast<double>(magnitude(values.diagonal[k])));
  });
  std::atomic<bool> strong{true};
  executor.forRanges(pattern.size(), kRowsPerScalingTask, [&](Index first, Index end) {
    bool small = strong;
    for (Index col = first; col < end && small; ++col) {
      const double limit = kLargestBesideDiagonal / scale[col];
      small = scale[col] > 0;
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        small &= magnitude(values.offDiagonal[e]) * scale[pattern.row[e]] <= limit;
      }
    }
    if (!small) strong = false;
  });
  return strong;
}

// A row takes its scale from its neighbours if it has no diagonal, or if it is a hub, whose many neighbours cannot all
// lean on it and must stand on their own diagonals. One neighbour can, so it is the second largest entry that counts.
template <class Scalar>
void Equilibration<Scalar>::start(const Pattern& pattern, const Values<Scalar>& values) {
  const Index size = pattern.size();
  scale.resize(size);
  for (Index k = 0; k < size; ++k) {
    const double diagonal = magnitude(values.diagonal[k]);
    scale[k] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 0;
  }
  m_degree.assign(size, 0);
  for (const Index row : pattern.row) ++m_degree[row];
  const Offset hub = kHubDegree * (2 * Offset{pattern.entries()} / std::max(size, 1) + 1);
  for (int layer = 0, unscaled = 1; layer < kMostLayers && unscaled > 0; ++layer) {
    m_largest.assign(size, 0);
    m_second.assign(size, 0);
    const auto offer = [&](Index row, double entry) {
      m_second[row] = std::max(m_second[row], std::min(m_largest[row], entry));
      m_largest[row] = std::max(m_largest[row], entry);
    };
    for (Index col = 0; col < size; ++col) {
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const double entry = magnitude(values.offDiagonal[e]);
        offer(pattern.row[e], entry * scale[col]);
        offer(col, entry * scale[pattern.row[e]]);
      }
    }
    unscaled = 0;
    for (Index k = 0; k < size; ++k) {
      if (scale[k] == 0 && m_largest[k] > 0) {
        scale[k] = inRange(1 / (m_second[k] > 0 ? m_second[k] : m_largest[k]));
      } else if (layer == 0 && m_degree[k] + pattern.start[k + 1] - pattern.start[k] > hub && m_second[k] > 0) {
        scale[k] = std::min(scale[k], inRange(1 / m_second[k]));
      }
      unscaled += scale[k] == 0;
    }
    if (unscaled == size) break;
  }
  std::replace(scale.begin(), scale.end(), 0.0, 1.0);
}

template <class Scalar>
void Equilibration<Scalar>::iterate(const Pattern& pattern, const Values<Scalar>& values, double tolerance) {
  const auto balanced = [=](double largest) {
    return largest == 0 || (largest <= tolerance && largest * tolerance >= 1);
  };
  for (int pass = 1;; ++pass) {
    m_largest.assign(pattern.size(), 0);
    for (Index col = 0; col < pattern.size(); ++col) {
      double own = magnitude(values.diagonal[col]) * scale[col] * scale[col];
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const Index row = pattern.row[e];
        const double entry = magnitude(values.offDiagonal[e]) * scale[col] * scale[row];
        own = std::max(own, entry);
        m_largest[row] = std::max(m_largest[row], entry);
      }
      m_largest[col] = std::max(m_largest[col], own);
    }
    if (pass == kMostBalancingPasses || std::all_of(m_largest.begin(), m_largest.end(), balanced)) return;
    for (Index k = 0; k < pattern.size(); ++k) {
      if (m_largest[k] > 0) scale[k] = inRange(scale[k] / std::sqrt(inRange(m_largest[k])));
    }
  }
}

template <class Scalar>
void Equilibration<Scalar>::byAllEntries(const Pattern& pattern, const Values<Scalar>& values) {
  start(pattern, values);
  iterate(pattern, values, kRoughlyBalanced);
}

template <class Scalar>
void Equilibration<Scalar>::fromCallersUnits(const Pattern& pattern, const Values<Scalar>& values) {
  scale.assign(pattern.size(), 1);
  iterate(pattern, values, kRoughlyBalanced);
}

template <class Scalar>
auto Equilibration<Scalar>::measure(const Pattern& pattern, const Values<Scalar>& values, Array<Real>& sizes,
                                    const Executor& executor) -> RowSizes<Real> {
  ensureLarge(sizes, pattern.size(), ForkJoin(executor));
  if (byDiagonal(pattern, values, executor)) {
    std::transform(values.diagonal.begin(), values.diagonal.end(), sizes.begin(), magnitude<Scalar>);
    return {sizes.data()};
  }
  byAllEntries(pattern, values);
  for (Index k = 0; k < pattern.size(); ++k) {
    sizes[k] =
        static_cast<Real>(std::min<double>(m_largest[k] / scale[k] / scale[k], std::numeric_limits<Real>::max()));
  }
  return {sizes.data()};
}

DAGCHOL_INSTANTIATE(Equilibration);

}  // namespace dagchol
