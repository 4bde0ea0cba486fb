// SPDX-License-Identifier: MPL-2.0
#include "solve/solve.h"
#include "solve/substitution.h"

namespace dagchol {
namespace {

template <class Scalar>
void solveOne(const ColumnFactor<Scalar>& factor, const Middle<Scalar>* middle, Sweeps sweeps, const Scalar* b,
              Scalar* x, Scalar* work) {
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
    substituteForward(factor, work);
    if (middle) middle->afterForward({reinterpret_cast<RealOf<Scalar>*>(work), 1});
  }
  if (sweeps == Sweeps::Forward) {
    for (Index k = 0; k < size; ++k) x[k] = halveDiagonal ? over(work[k], std::sqrt(pivots[k])) : work[k];
    return;
  }
  if (middle) middle->beforeBackward({reinterpret_cast<RealOf<Scalar>*>(work), 1});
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
void solve(const ColumnFactor<Scalar>& factor, const Middle<Scalar>* middle, Sweeps sweeps, Columns<const Scalar> b,
           Columns<Scalar> x, Buffer<RealOf<Scalar>>& memory, const Executor& executor) {
  const Offset size = factor.structure.size();
  const auto count = static_cast<Index>(b.count);
  const Index share = ceilDiv(count, executor.threads());
  auto* const work = reinterpret_cast<Scalar*>(memory.reserve(size * ceilDiv(count, share) * kParts<Scalar>));
  if (count == 1) return solveOne(factor, middle, sweeps, b.data, x.data, work);
  executor.forRanges(count, share, [&](Index first, Index end) {
    for (Index r = first; r < end; ++r)
      solveOne(factor, middle, sweeps, b.column(r), x.column(r), work + first / share * size);
  });
}

#define DAGCHOL_DEFINE(Scalar)                                                                           \
  template void solve(const ColumnFactor<Scalar>&, const Middle<Scalar>*, Sweeps, Columns<const Scalar>, \
                      Columns<Scalar>, Buffer<RealOf<Scalar>>&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
