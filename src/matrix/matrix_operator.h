// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/low_rank_terms.h"
#include "matrix/pattern.h"

namespace dagchol {

/// One entry of a matrix. It stands for its mirror image too.
template <class Scalar>
struct Entry {
  Index row;
  Index col;
  Scalar value;
};

/// A view of a symmetric matrix for multiplying by it: the sum of its parts.
template <class Scalar>
struct MatrixOperator {
  const Pattern& pattern;
  const Values<Scalar>& values;
  bool hermitian;
  /// Entries beside the diagonal that the pattern has no place for.
  Span<const Entry<Scalar>> outside = {};
  /// May be null.
  const LowRankTerms<Scalar>* terms = nullptr;

  Index size() const { return pattern.size(); }

  /// residual -= A x, and bound += |A||x|.
  void subtractProduct(const Scalar* x, Scalar* residual, RealOf<Scalar>* bound) const {
    for (Index col = 0; col < pattern.size(); ++col) {
      const Scalar known = x[col];
      Scalar sum = times(values.diagonal[col], known);
      RealOf<Scalar> moduli = magnitude(sum);
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const Index row = pattern.row[e];
        const Scalar across = times(mirror(values.offDiagonal[e], hermitian), x[row]);
        const Scalar down = times(values.offDiagonal[e], known);
        sum += across;
        moduli += magnitude(across);
        residual[row] -= down;
        bound[row] += magnitude(down);
      }
      residual[col] -= sum;
      bound[col] += moduli;
    }
    const auto subtract = [&](Index row, Scalar term) { residual[row] -= term, bound[row] += magnitude(term); };
    for (const Entry<Scalar>& entry : outside) {
      subtract(entry.row, times(entry.value, x[entry.col]));
      subtract(entry.col, times(mirror(entry.value, hermitian), x[entry.row]));
    }
    if (terms) terms->subtractProduct(x, hermitian, residual, bound);
  }

  /// product = -A x, and bound = |A||x|.
  void negatedProduct(const Scalar* x, Scalar* product, RealOf<Scalar>* bound) const {
    std::fill_n(product, size(), Scalar(0));
    std::fill_n(bound, size(), RealOf<Scalar>(0));
    subtractProduct(x, product, bound);
  }

  /// residual = b - A x, and bound = |b| + |A||x|.
  void findResidual(const Scalar* b, const Scalar* x, Scalar* residual, RealOf<Scalar>* bound) const {
    for (Index k = 0; k < size(); ++k) residual[k] = b[k], bound[k] = magnitude(b[k]);
    subtractProduct(x, residual, bound);
  }
};

}  // namespace dagchol
