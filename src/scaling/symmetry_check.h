// SPDX-License-Identifier: MPL-2.0
// options().checkSymmetry. It stands here because rounding is measured in the units that equilibrate the matrix.
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/pattern.h"

namespace dagchol {

/// One triangle of a matrix, with the diagonal.
template <class Scalar>
struct Triangle {
  Pattern pattern;
  Values<Scalar> values;
};

/// The same matrix, of which the other triangle counts.
inline MatrixView otherTriangle(MatrixView view) {
  using Part = MatrixView::Part;
  view.part = view.part == Part::InnerAtLeastOuter ? Part::InnerAtMostOuter : Part::InnerAtLeastOuter;
  return view;
}

/// Throws BadInput, which names the worst pair of entries, if the triangles of a matrix differ by more than rounding.
/// `other` holds its entries in the places of their mirror images, or in their own. If it has none, `read` stands
/// alone. `hermitian` says whether the entries of one should be the conjugates of the other's.
template <class Scalar>
void requireSymmetric(const Triangle<Scalar>& read, const Triangle<Scalar>& other, bool hermitian);

/// The same for a view of one triangle of a valid matrix.
template <class Scalar>
void requireSymmetric(const MatrixView& view, bool hermitian);

}  // namespace dagchol
