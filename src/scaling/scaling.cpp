// SPDX-License-Identifier: MPL-2.0
#include "scaling/scaling.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <string_view>

#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// A scaling is kept while the entries that it rests on stay within this factor of 1. More spares matchings, and
/// costs delayed pivots.
constexpr int kDrift = 16;
/// Scaled diagonal entries below this are all alike: none of them can be a pivot.
constexpr double kNoDiagonal = 1.0 / 256;
/// How close to 1 the rows that a matching has left out are brought.
constexpr double kUnmatchedTolerance = 2;
constexpr Index kColumnsPerTask = 8192;

/// The nearest power of two that is a normal number, as its inverse is.
template <class Real>
Real powerOfTwoNear(double value) {
  constexpr std::uint64_t kExponentBits = 0x7FF0000000000000;
  static const double largest = std::ldexp(1.0, std::numeric_limits<Real>::max_exponent - 3);
  value = std::clamp(value * std::sqrt(2.0), 1 / largest, largest);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits &= kExponentBits;
  std::memcpy(&value, &bits, sizeof bits);
  return static_cast<Real>(value);
}

template <class Scalar>
std::size_t digestOf(const Values<Scalar>& values) {
  const auto of = [](const Array<Scalar>& numbers) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Scalar)});
  };
  return of(values.diagonal) ^ (of(values.offDiagonal) << 1);
}

template <class Scalar>
Values<double> scaledModuli(const Pattern& pattern, const Values<Scalar>& values, const Array<double>& scale) {
  Values<double> moduli{Array<double>(pattern.size()), Array<double>(pattern.entries())};
  for (Index col = 0; col < pattern.size(); ++col) {
    moduli.diagonal[col] = std::abs(values.diagonal[col]) * scale[col] * scale[col];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      moduli.offDiagonal[e] = std::abs(values.offDiagonal[e]) * scale[col] * scale[pattern.row[e]];
    }
  }
  return moduli;
}

}  // namespace

template <class Scalar>
bool ScaledMatrix<Scalar>::apply(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor) {
  ensureLarge(values.diagonal, pattern.size(), ForkJoin(executor));
  ensureLarge(values.offDiagonal, pattern.entries(), ForkJoin(executor));
  std::atomic<bool> bounded{true};
  executor.forRanges(pattern.size(), kColumnsPerTask, [&](Index first, Index end) {
    bool small = true;
    for (Index col = first; col < end; ++col) {
      // One factor at a time, since their product may be out of range.
      const Real own = scale[col];
      values.diagonal[col] = original.diagonal[col] * own * own;
      small &= magnitude(values.diagonal[col]) <= kDrift;
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        values.offDiagonal[e] = original.offDiagonal[e] * own * scale[pattern.row[e]];
        small &= magnitude(values.offDiagonal[e]) <= kDrift;
      }
    }
    if (!small) bounded = false;
  });
  return bounded;
}

template <class Scalar>
Matching ScaledMatrix<Scalar>::choose(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor,
                                      ScalingStart start) {
  m_diagonal.clear();
  Equilibration<Scalar> balance;
  Matching matching;
  if (!balance.byDiagonal(pattern, original, executor)) {
    start == ScalingStart::Diagonal ? balance.byAllEntries(pattern, original)
                                    : balance.fromCallersUnits(pattern, original);
    matching = matchUnknowns(pattern, scaledModuli(pattern, original, balance.scale));
    for (Index k = 0; k < pattern.size(); ++k) balance.scale[k] *= matching.scale[k];
    balance.iterate(pattern, original, kUnmatchedTolerance);
  }
  ensureLarge(scale, pattern.size(), ForkJoin(executor));
  std::transform(balance.scale.begin(), balance.scale.end(), scale.begin(), powerOfTwoNear<Real>);
  apply(pattern, original, executor);
  remember(pattern, matching);
  return matching;
}

template <class Scalar>
void ScaledMatrix<Scalar>::remember(const Pattern& pattern, const Matching& matching) {
  const Array<Index>& rowOf = matching.rowOfCol;
  m_matched.clear();
  m_digest.reset();
  if (std::count(rowOf.begin(), rowOf.end(), kNone) > 0) m_digest = digestOf(values);
  for (Index col = 0; col < sizeOf(rowOf) && !m_digest; ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const bool matched = rowOf[col] == pattern.row[e] || rowOf[pattern.row[e]] == col;
      if (matched && magnitude(values.offDiagonal[e]) * kDrift >= 1) m_matched.push_back(e);
    }
  }
  m_diagonal = values.diagonal;
}

template <class Scalar>
bool ScaledMatrix<Scalar>::reuse(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor) {
  if (m_diagonal.empty() || !apply(pattern, original, executor)) return false;
  if (m_digest) return *m_digest == digestOf(values);
  std::atomic<bool> diagonalIsClose{true};
  executor.forRanges(pattern.size(), 4 * kColumnsPerTask, [&](Index first, Index end) {
    bool all = true;
    for (Index k = first; k < end; ++k) {
      const Real smaller = std::min(magnitude(m_diagonal[k]), magnitude(values.diagonal[k]));
      all &= magnitude(values.diagonal[k] - m_diagonal[k]) <= smaller + static_cast<Real>(kNoDiagonal);
    }
    if (!all) diagonalIsClose = false;
  });
  bool close = diagonalIsClose;
  for (const Index e : m_matched) close &= magnitude(values.offDiagonal[e]) * kDrift >= 1;
  return close;
}

DAGCHOL_INSTANTIATE(ScaledMatrix);

}  // namespace dagchol
