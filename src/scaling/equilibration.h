// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/pattern.h"
#include "runtime/executor.h"
#include "support/scalar.h"

namespace dagchol {

/// What counts as large in each row of a matrix: 1 / s^2, where diag(s) equilibrates it. It has the units of the row's
/// diagonal entry, so a ratio of the two does not depend on the units of the unknown.
template <class Real>
struct RowSizes {
  /// Null for a matrix that is equilibrated already.
  const Real* data = nullptr;
  int stride = 1;

  /// A definite matrix is equilibrated by its diagonal.
  template <class Scalar>
  static RowSizes ofDefinite(const Values<Scalar>& values) {
    return {reinterpret_cast<const Real*>(values.diagonal.data()), kParts<Scalar>};
  }

  double operator[](Index unknown) const { return data ? std::abs(data[Offset{unknown} * stride]) : 1; }
};

/// Finds a diagonal S for which the largest entry in every row of S A S is about 1.
///
/// Many do that, and an iteration that starts from A's own units ends at one that depends on them. This one starts from
/// the diagonal of A, so it gives D A D the same S A S as it gives A.
template <class Scalar>
class Equilibration {
 public:
  using Real = RealOf<Scalar>;

  /// Makes the diagonal 1. Returns false if it has a zero, or if that leaves large entries or a NaN beside it.
  bool byDiagonal(const Pattern& pattern, const Values<Scalar>& values, const Executor& executor);
  /// Works for any matrix.
  void byAllEntries(const Pattern& pattern, const Values<Scalar>& values);
  /// Goes on from `scale` as it stands, until every row's largest entry is within the factor `tolerance` of 1.
  void iterate(const Pattern& pattern, const Values<Scalar>& values, double tolerance);

  /// Starts from the caller's units instead, and so ends as near to them as it can.
  void fromCallersUnits(const Pattern& pattern, const Values<Scalar>& values);

  /// Equilibrates roughly, as cheaply as the matrix allows. The result is a view of `sizes`.
  RowSizes<Real> measure(const Pattern& pattern, const Values<Scalar>& values, Array<Real>& sizes,
                         const Executor& executor);

  Array<double> scale;

 private:
  void start(const Pattern& pattern, const Values<Scalar>& values);

  /// For each row, its largest and its second largest entry.
  Array<double> m_largest;
  Array<double> m_second;
  Array<Index> m_degree;
};

}  // namespace dagchol
