// SPDX-License-Identifier: MPL-2.0
#include "factor/columns/column_solve.h"

namespace dagchol {

template <class Scalar>
void solveOne(const ColumnFactor<Scalar>& factor, const Substitution<Scalar>& how, const Scalar* b, Scalar* x,
              Scalar* work) {
  const ColumnStructure& structure = factor.structure;
  const Sweeps sweeps = how.sweeps;
  const Index size = structure.size();
  const Index* const order = structure.order.data();
  const Offset* const start = structure.start.data();
  const Index* const row = structure.row.data();
  const Scalar* const lower = factor.lower.data();
  const Scalar* const pivots = factor.pivots.data();
  const bool hermitian = factor.form.hermitian;
  // The halves of L L' share D between them.
  const bool halveDiagonal = !factor.form.withDiagonal;

  if (sweeps == Sweeps::Backward) {
    for (Index k = 0; k < size; ++k) work[k] = halveDiagonal ? times(b[k], std::sqrt(pivots[k])) : b[k];
  } else {
    for (Index k = 0; k < size; ++k) work[k] = b[order[k]];
    for (Index col = 0; col < size; ++col) {
      const Scalar known = work[col];
      for (Offset p = start[col]; p < start[col + 1]; ++p) work[row[p]] -= times(lower[p], known);
    }
    if (how.between) how.between->afterForward({reinterpret_cast<RealOf<Scalar>*>(work), 1});
  }
  if (sweeps == Sweeps::Forward) {
    for (Index k = 0; k < size; ++k) x[k] = halveDiagonal ? over(work[k], std::sqrt(pivots[k])) : work[k];
    return;
  }
  if (how.between) how.between->beforeBackward({reinterpret_cast<RealOf<Scalar>*>(work), 1});
  for (Index col = size - 1; col >= 0; --col) {
    Scalar value = over(work[col], pivots[col]);
    // From the bottom up, so that the most recent unknown is needed last.
    for (Offset p = start[col + 1] - 1; p >= start[col]; --p) value -= times(mirror(lower[p], hermitian), work[row[p]]);
    work[col] = value;
    x[order[col]] = value;
  }
}

#define DAGCHOL_DEFINE(Scalar) \
  template void solveOne(const ColumnFactor<Scalar>&, const Substitution<Scalar>&, const Scalar*, Scalar*, Scalar*);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
