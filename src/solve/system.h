// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "analysis/pattern.h"
#include "support/function_ref.h"
#include "support/scalar.h"

namespace dagchol {

/// One entry of a matrix. It stands for its mirror image too.
template <class Scalar>
struct Entry {
  Index row;
  Index col;
  Scalar value;
};

/// A matrix with an approximate inverse.
template <class Scalar>
struct System {
  const Pattern& pattern;
  const Values<Scalar>& values;
  bool hermitian;
  /// x = A^-1 b. They may be the same.
  FunctionRef<void(Columns<const Scalar> b, Columns<Scalar> x)> solve;
  /// The diagonal of an S that roughly equilibrates S A S.
  FunctionRef<double(Index unknown)> scaleOf;
  /// Entries beside the diagonal that the pattern has no place for.
  Span<const Entry<Scalar>> extra = {};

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
    for (const Entry<Scalar>& entry : extra) {
      subtract(entry.row, times(entry.value, x[entry.col]));
      subtract(entry.col, times(mirror(entry.value, hermitian), x[entry.row]));
    }
  }
};

}  // namespace dagchol
