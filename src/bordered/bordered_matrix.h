// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/symmetric_matrix.h"

namespace dagchol {

/// For each of `size` unknowns, its place in the list, or kNone.
inline Array<Index> placesAmong(const Array<Index>& unknowns, Index size) {
  Array<Index> place(size, kNone);
  for (Index k = 0; k < sizeOf(unknowns); ++k) place[unknowns[k]] = k;
  return place;
}

/// A + sum sigma w w' with one more unknown for each term that is apart, the *multiplier* sigma w'x:
///
///     [ A    W        ]
///     [ W'  -1/sigma  ]
///
/// Its Schur complement on the first unknowns is the sum. No entry of A is rounded however stiff a term is, and a dense
/// w costs one row. It is stored in units in which A's rows and each w have entries of about 1, so that threshold
/// pivoting does not take a tiny -1/sigma for a pivot, which would form the sum after all.
template <class Scalar>
struct BorderedMatrix {
  using Real = RealOf<Scalar>;

  /// `terms` are some of those that `matrix` keeps apart.
  BorderedMatrix(const SymmetricMatrix<Scalar>& matrix, const LowRankTerms<Scalar>& terms);

  /// The unknowns of A, which come first.
  Index unknowns() const { return sizeOf(scale); }
  Index multipliers() const { return pattern->size() - unknowns(); }
  /// -1/sigma, in its units.
  Real corner(Index multiplier) const { return std::real(values.diagonal[unknowns() + multiplier]); }
  MatrixOperator<Scalar> view() const { return {*pattern, values, hermitian}; }

  /// The lower triangle. It stores zeros where the square of a short w has entries, so the selected inverse has them.
  std::shared_ptr<const Pattern> pattern;
  Values<Scalar> values;
  /// Powers of two: it holds S A S.
  Array<Real> scale;
  /// The unknowns of the short terms, ascending.
  Array<Index> tied;
  bool hermitian;
};

}  // namespace dagchol
