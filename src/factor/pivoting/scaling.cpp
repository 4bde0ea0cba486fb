// SPDX-License-Identifier: MPL-2.0
#include "factor/pivoting/scaling.h"

#include <algorithm>
#include <cstring>

#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// A row is balanced if its largest entry is within this factor of 1. Rounding to powers of two accounts for 2.
constexpr int kBalanced = 4;
/// Each pass halves the exponent of the imbalance, so these suffice for any range.
constexpr int kMostPasses = 14;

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
void ScaledMatrix<Scalar>::apply(const Pattern& pattern, const Values<Scalar>& original) {
  values.diagonal.resize(original.diagonal.size());
  resizeLarge(values.offDiagonal, original.offDiagonal.size());
  m_rowLargest.assign(scale.size(), 0);
  for (Index col = 0; col < pattern.size(); ++col) {
    const Real own = scale[col];
    values.diagonal[col] = original.diagonal[col] * (own * own);
    Real largest = std::max(m_rowLargest[col], magnitude(values.diagonal[col]));
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index row = pattern.row[e];
      const Scalar value = original.offDiagonal[e] * (own * scale[row]);
      values.offDiagonal[e] = value;
      largest = std::max(largest, magnitude(value));
      m_rowLargest[row] = std::max(m_rowLargest[row], magnitude(value));
    }
    m_rowLargest[col] = largest;
  }
}

template <class Scalar>
bool ScaledMatrix<Scalar>::scaleByDiagonal(const Pattern& pattern, const Values<Scalar>& original) {
  scale.resize(pattern.size());
  for (Index k = 0; k < pattern.size(); ++k) {
    if (original.diagonal[k] == Scalar(0)) return false;
    scale[k] = powerOfTwoNear<Real>(1 / std::sqrt(static_cast<double>(magnitude(original.diagonal[k]))));
  }
  apply(pattern, original);
  return std::all_of(m_rowLargest.begin(), m_rowLargest.end(), [](Real largest) { return largest <= kBalanced; });
}

template <class Scalar>
void ScaledMatrix<Scalar>::equilibrate(const Pattern& pattern, const Values<Scalar>& original,
                                       const std::vector<double>& guess) {
  scale.resize(pattern.size());
  std::transform(guess.begin(), guess.end(), scale.begin(), powerOfTwoNear<Real>);
  for (int pass = 1;; ++pass) {
    apply(pattern, original);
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
