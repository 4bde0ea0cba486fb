// SPDX-License-Identifier: MPL-2.0
#include "solve/solve.h"

namespace dagchol {
namespace {

/// Up to this many rows the workspace is on the stack, since an allocation would be a good part of the time.
constexpr Index kRowsOnStack = 256;

template <class Scalar>
void solveOne(const ColumnFactor<Scalar>& factor, Sweeps sweeps, const Scalar* b, Scalar* x, Scalar* work) {
  const ColumnStructure& structure = factor.structure;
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
  }
  if (sweeps == Sweeps::Forward) {
    for (Index k = 0; k < size; ++k) x[k] = halveDiagonal ? over(work[k], std::sqrt(pivots[k])) : work[k];
    return;
  }
  for (Index col = size - 1; col >= 0; --col) {
    Scalar value = over(work[col], pivots[col]);
    // From the bottom up, so that the most recent unknown is needed last.
    for (Offset p = start[col + 1] - 1; p >= start[col]; --p) value -= times(mirror(lower[p], hermitian), work[row[p]]);
    work[col] = value;
    x[order[col]] = value;
  }
}

}  // namespace

template <class Scalar>
void solve(const ColumnFactor<Scalar>& factor, Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x,
           const Executor& executor) {
  const Index size = factor.structure.size();
  const auto solveRange = [&](Index first, Index end) {
    RealOf<Scalar> onStack[kRowsOnStack * kParts<Scalar>];
    Buffer<Scalar> onHeap;
    Scalar* const work = size <= kRowsOnStack ? reinterpret_cast<Scalar*>(onStack) : onHeap.reserve(size);
    for (Index r = first; r < end; ++r) solveOne(factor, sweeps, b.column(r), x.column(r), work);
  };
  if (b.count == 1) return solveRange(0, 1);
  const auto count = static_cast<Index>(b.count);
  executor.forRanges(count, ceilDiv(count, executor.threads()), solveRange);
}

#define DAGCHOL_DEFINE(Scalar) \
  template void solve(const ColumnFactor<Scalar>&, Sweeps, Columns<const Scalar>, Columns<Scalar>, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
