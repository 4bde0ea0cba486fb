// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/pivoting/matching.h"
#include "runtime/executor.h"
#include "support/scalar.h"

namespace dagchol {

/// S A S for a diagonal S of powers of two, which add no rounding error.
template <class Scalar>
class ScaledMatrix {
 public:
  using Real = RealOf<Scalar>;

  /// Makes the diagonal about 1. Returns false if that leaves large entries beside it, if it has a zero, or if an entry
  /// is not finite.
  bool scaleByDiagonal(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor);
  /// Starts from `guess`, and iterates until the largest entry of every row is about 1 (Ruiz's equilibration).
  void equilibrate(const Pattern& pattern, const Values<Scalar>& original, const std::vector<double>& guess);

  std::vector<Real> scale;
  Values<Scalar> values;

 private:
  void makeRoom(const Values<Scalar>& original);
  /// Scales the columns [first, end), and calls visit(row, column, magnitude) for each of their new entries.
  template <class Visit>
  void apply(const Pattern& pattern, const Values<Scalar>& original, Index first, Index end, const Visit& visit);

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
