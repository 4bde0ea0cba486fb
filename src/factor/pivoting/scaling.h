// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/pivoting/matching.h"
#include "support/scalar.h"

namespace dagchol {

/// S A S for a diagonal S of powers of two, which add no rounding error.
template <class Scalar>
class ScaledMatrix {
 public:
  using Real = RealOf<Scalar>;

  /// Makes the diagonal about 1. Returns false if that leaves large entries beside it, or if it has a zero.
  bool scaleByDiagonal(const Pattern& pattern, const Values<Scalar>& original);
  /// Starts from `guess`, and iterates until the largest entry of every row is about 1 (Ruiz's equilibration).
  void equilibrate(const Pattern& pattern, const Values<Scalar>& original, const std::vector<double>& guess);

  std::vector<Real> scale;
  Values<Scalar> values;

 private:
  void apply(const Pattern& pattern, const Values<Scalar>& original);

  std::vector<Real> m_rowLargest;
};

template <class Scalar>
Values<double> magnitudesOf(const Values<Scalar>& values) {
  const auto of = [](const std::vector<Scalar>& numbers) {
    std::vector<double> sizes(numbers.size());
    for (std::size_t k = 0; k < numbers.size(); ++k) sizes[k] = std::abs(numbers[k]);
    return sizes;
  };
  return {of(values.diagonal), of(values.offDiagonal)};
}

}  // namespace dagchol
