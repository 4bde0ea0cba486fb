// SPDX-License-Identifier: MPL-2.0
#include "factor/pivoting/scaling.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// A row is balanced if its largest entry is within this factor of 1. Rounding to powers of two accounts for 2.
constexpr int kBalanced = 4;
/// Each pass halves the exponent of the imbalance, so these suffice for any range.
constexpr int kMostPasses = 14;
constexpr Index kColumnsPerTask = 8192;

/// The nearest power of two whose square and inverse square are both normal numbers.
template <class Real>
Real powerOfTwoNear(double value) {
  constexpr std::uint64_t kExponentBits = 0x7FF0000000000000;
  static const double largest = std::ldexp(1.0, std::numeric_limits<Real>::max_exponent / 2 - 2);
  value = std::clamp(value * M_SQRT2, 1 / largest, largest);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits &= kExponentBits;
  std::memcpy(&value, &bits, sizeof bits);
  return static_cast<Real>(value);
}

}  // namespace

template <class Scalar>
void ScaledMatrix<Scalar>::makeRoom(const Values<Scalar>& original) {
  scale.resize(original.diagonal.size());
  values.diagonal.resize(original.diagonal.size());
  resizeLarge(values.offDiagonal, original.offDiagonal.size());
}

template <class Scalar>
template <class Visit>
void ScaledMatrix<Scalar>::apply(const Pattern& pattern, const Values<Scalar>& original, Index first, Index end,
                                 const Visit& visit) {
  for (Index col = first; col < end; ++col) {
    const Real own = scale[col];
    values.diagonal[col] = original.diagonal[col] * (own * own);
    visit(col, col, magnitude(values.diagonal[col]));
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index row = pattern.row[e];
      const Scalar value = original.offDiagonal[e] * (own * scale[row]);
      values.offDiagonal[e] = value;
      visit(row, col, magnitude(value));
    }
  }
}

template <class Scalar>
bool ScaledMatrix<Scalar>::scaleByDiagonal(const Pattern& pattern, const Values<Scalar>& original,
                                           const Executor& executor) {
  if (std::find(original.diagonal.begin(), original.diagonal.end(), Scalar(0)) != original.diagonal.end()) return false;
  makeRoom(original);
  executor.forRanges(pattern.size(), kColumnsPerTask, [&](Index first, Index end) {
    for (Index k = first; k < end; ++k) {
      scale[k] = powerOfTwoNear<Real>(1 / std::sqrt(static_cast<double>(magnitude(original.diagonal[k]))));
    }
  });
  std::atomic<bool> balanced{true};
  executor.forRanges(pattern.size(), kColumnsPerTask, [&](Index first, Index end) {
    bool small = true;
    apply(pattern, original, first, end, [&](Index, Index, Real size) { small &= size <= kBalanced; });
    if (!small) balanced = false;
  });
  return balanced;
}

template <class Scalar>
void ScaledMatrix<Scalar>::equilibrate(const Pattern& pattern, const Values<Scalar>& original,
                                       const std::vector<double>& guess) {
  makeRoom(original);
  std::transform(guess.begin(), guess.end(), scale.begin(), powerOfTwoNear<Real>);
  for (int pass = 1;; ++pass) {
    m_rowLargest.assign(scale.size(), 0);
    apply(pattern, original, 0, pattern.size(), [&](Index row, Index col, Real size) {
      m_rowLargest[row] = std::max(m_rowLargest[row], size);
      m_rowLargest[col] = std::max(m_rowLargest[col], size);
    });
    const auto balanced = [](Real largest) {
      return largest == 0 || (largest <= kBalanced && largest * kBalanced >= 1);
    };
    if (pass == kMostPasses || std::all_of(m_rowLargest.begin(), m_rowLargest.end(), balanced)) return;
    for (Index k = 0; k < pattern.size(); ++k) {
      const double largest = std::min(m_rowLargest[k], std::numeric_limits<Real>::max());
      if (!balanced(m_rowLargest[k])) scale[k] = powerOfTwoNear<Real>(scale[k] / std::sqrt(largest));
    }
  }
}

DAGCHOL_INSTANTIATE(ScaledMatrix);

}  // namespace dagchol
