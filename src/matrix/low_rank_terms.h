// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <map>

#include "matrix/exact_sum.h"
#include "matrix/sparse_columns.h"
#include "support/scalar.h"

namespace dagchol {

/// The sum of sigma[k] w_k w_k' over the columns of w.
template <class Scalar>
struct RankUpdate {
  SparseColumns<Scalar> w;
  Array<RealOf<Scalar>> sigma;
};

/// The w of a term sigma w w'. Its rows ascend, it stores no zero, and of w and -w it is always the same one.
template <class Scalar>
struct TermVector {
  TermVector() = default;
  TermVector(const SparseColumns<Scalar>& columns, Index col);

  Index size() const { return sizeOf(rows); }
  /// Any fixed order, which a NaN does not upset.
  bool operator<(const TermVector& other) const;

  Array<Index> rows;
  Array<Scalar> values;
};

/// A sum of terms sigma w w' with distinct vectors. Terms with the same w add up exactly, so one that is taken off
/// again leaves no trace.
template <class Scalar>
class LowRankTerms {
 public:
  /// Each w with its sigma, which is never zero.
  using Map = std::map<TermVector<Scalar>, ExactSum>;

  bool empty() const { return terms.empty(); }
  /// Returns whether there was a term with this w.
  bool add(TermVector<Scalar> w, double sigma);

  /// All the terms. Those that add come before those that take away, so a definite sum is definite on the way.
  RankUpdate<Scalar> asUpdate() const;
  /// residual -= (the sum) x, and bound += |sigma| |w| |w|' |x| for each term.
  void subtractProduct(const Scalar* x, bool hermitian, Scalar* residual, RealOf<Scalar>* bound) const;

  Map terms;
};

}  // namespace dagchol
