// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/pivoting/front.h"
#include "factor/nodal/storage/scratch.h"

namespace dagchol {

/// Whether takeInOrder() has a chance.
template <class Scalar>
bool mayPassInOrder(const NodalMatrix<Scalar>& matrix) {
  return matrix.shape.panels() == 1 && matrix.get(0, 0) != Scalar(0);
}

/// Takes every column as a 1x1 pivot where it stands, at the speed of a factorization without pivoting. `element`, if
/// it has rows, gets -L D L'. Returns false if the rules were broken, and the matrix is then spoilt.
template <class Scalar>
bool takeInOrder(Front<Scalar>& front, const Block<Scalar>& element, Scratch<Scalar>& scratch);

/// Eliminates what it can of a front by searches, on one thread.
template <class Scalar>
void searchSmallFront(Front<Scalar>& front, Scratch<Scalar>& scratch);

/// The first of the two and, if that fails, the second on a restored matrix.
template <class Scalar>
void factorizeSmallFront(Front<Scalar>& front, Scratch<Scalar>& scratch);

}  // namespace dagchol
