// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/pivoting/small_front.h"

#include "factor/nodal/pivoting/threshold_search.h"

namespace dagchol {

template <class Scalar>
bool takeInOrder(Front<Scalar>& front, const Block<Scalar>& element, Scratch<Scalar>& scratch) {
  NodalMatrix<Scalar>& matrix = front.matrix;
  const Kernels<Scalar>& kernels = front.kernels;
  const Index own = matrix.shape.own;
  const Block<Scalar> panel = matrix.panel(0);
  if (kernels.eliminate({panel, matrix.scratchLike(panel, scratch.scaled), element, matrix.pivots,
                         scratch.inverse.reserve(own)}) != kNone)
    return false;
  const auto counts = [&](Scalar pivot) { return magnitude(pivot) > front.rules.negligible; };
  if (!std::all_of(matrix.pivots, matrix.pivots + own, counts)) return false;

  RealOf<Scalar> largest = 0;
  forEachLowerPart(panel.rowRange(0, front.testedRows()),
                   [&](const Block<Scalar>& part, Index) { largest = std::max(largest, kernels.largest(part)); });
  if (!front.withinThreshold(largest)) return false;
  std::fill_n(matrix.subdiagonal, own, Scalar(0));
  matrix.eliminated = own;
  return true;
}

template <class Scalar>
void searchSmallFront(Front<Scalar>& front, Scratch<Scalar>& scratch) {
  while (front.hasCandidate()) {
    const Index firstPivot = front.matrix.eliminated;
    ThresholdSearch<Scalar>(front, scratch).run();
    for (Index piece = 0; piece < front.updatePieces(); ++piece) front.update(firstPivot, piece, scratch.scaled);
  }
}

template <class Scalar>
void factorizeSmallFront(Front<Scalar>& front, Scratch<Scalar>& scratch) {
  const NodalMatrix<Scalar>& matrix = front.matrix;
  if (mayPassInOrder(matrix)) {
    const Block<Scalar> panel = matrix.panel(0);
    const Block<Scalar> backup = matrix.scratchLike(panel, scratch.backup);
    front.kernels.copy(backup, panel);
    if (takeInOrder(front, Block<Scalar>(), scratch)) return;
    front.kernels.copy(panel, backup);
  }
  searchSmallFront(front, scratch);
}

#define DAGCHOL_DEFINE(Scalar)                                                       \
  template bool takeInOrder(Front<Scalar>&, const Block<Scalar>&, Scratch<Scalar>&); \
  template void searchSmallFront(Front<Scalar>&, Scratch<Scalar>&);                  \
  template void factorizeSmallFront(Front<Scalar>&, Scratch<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
