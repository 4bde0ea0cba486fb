// SPDX-License-Identifier: MPL-2.0
#include "solve/solve.h"
#include "solve/substitution.h"

namespace dagchol {
namespace {

/// Numbers that one task moves.
constexpr Index kNumbersPerTask = 1 << 15;

/// How far ahead the permutations fetch the rows of the workspace, which they visit at random.
constexpr Index kRowsAhead = 8;

template <class Scalar>
DAGCHOL_PREFETCHER void prefetchRow(Vectors<Scalar> x, Index row) {
  prefetchBytes(x.row(row), x.width * Offset{sizeof(Scalar)});
}

template <class Scalar>
void divideByDiagonal(const Diagonal<Scalar>& diagonal, bool hermitian, Vectors<Scalar> x, Index first, Index end) {
  if (first > 0 && diagonal.startsPair(first - 1)) ++first;
  for (Index k = first; k < end; ++k) {
    const Scalar inverse = diagonal.inverse[k];
    if (!diagonal.startsPair(k)) {
      for (Index r = 0; r < x.width; ++r) x.set(k, r, times(inverse, x.get(k, r)));
      continue;
    }
    const Scalar coupling = diagonal.inverseSubdiagonal[k];
    for (Index r = 0; r < x.width; ++r) {
      const Scalar upper = x.get(k, r);
      const Scalar lower = x.get(k + 1, r);
      x.set(k, r, times(inverse, upper) + times(mirror(coupling, hermitian), lower));
      x.set(k + 1, r, times(coupling, upper) + times(diagonal.inverse[k + 1], lower));
    }
    ++k;
  }
}

template <class Scalar>
void interleave(Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in, Vectors<Scalar> x, Index first, Index end) {
  if (x.width == 1 && !in.scale) {
    for (Index i = first; i < end; ++i) reinterpret_cast<Scalar*>(x.data)[in.position[i]] = b.data[i];
    return;
  }
  for (Index i = first; i < end; ++i) {
    if (i + kRowsAhead < end) prefetchRow(x, in.position[i + kRowsAhead]);
    const RealOf<Scalar> scale = in.scale ? in.scale[i] : 1;
    for (Index r = 0; r < b.count; ++r) x.set(in.position[i], r, b.column(r)[i] * scale);
    for (auto r = static_cast<Index>(b.count); r < x.width; ++r) x.set(in.position[i], r, 0);
  }
}

template <class Scalar>
void separate(Vectors<Scalar> x, RowMapping<RealOf<Scalar>> out, Columns<Scalar> result, Index first, Index end) {
  if (x.width == 1 && !out.scale) {
    for (Index i = first; i < end; ++i) result.data[i] = reinterpret_cast<Scalar*>(x.data)[out.position[i]];
    return;
  }
  // A few rows at a time, so that each line of the result is written whole.
  constexpr Index kRows = kRowsAhead;
  for (Index top = first; top < end; top += kRows) {
    for (Index i = top + kRows; i < std::min(top + 2 * kRows, end); ++i) prefetchRow(x, out.position[i]);
    for (Index r = 0; r < result.count; ++r) {
      for (Index i = top; i < std::min(top + kRows, end); ++i) {
        result.column(r)[i] = x.get(out.position[i], r) * (out.scale ? out.scale[i] : 1);
      }
    }
  }
}

}  // namespace

template <class Scalar>
void solve(const NodalFactor<Scalar>& factor, Sweeps sweeps, Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in,
           Columns<Scalar> x, RowMapping<RealOf<Scalar>> out, Buffer<RealOf<Scalar>>& memory,
           const Executor& executor) {
  const Index size = factor.symbolic.tree.size();
  const Index rows = factor.symbolic.subtrees.solveRows;

  for (Offset done = 0; done < b.count; done += Vectors<Scalar>::kMostWidth) {
    const auto count = static_cast<Index>(std::min<Offset>(Vectors<Scalar>::kMostWidth, b.count - done));
    const Index width = count == 1 ? 1 : roundUp(count, 1 << factor.symbolic.shift);
    const Vectors<Scalar> work{memory.reserve(Offset{rows} * width * kParts<Scalar>), width};
    const Index grain = kNumbersPerTask / width;
    executor.forRanges(size, grain,
                       [&](Index first, Index end) { interleave(b.part(done, count), in, work, first, end); });
    if (sweeps != Sweeps::Backward) {
      std::fill(work.row(size), work.row(rows), 0);
      substituteForward(factor, work, executor);
    }
    if (sweeps != Sweeps::Forward) {
      if (factor.form.withDiagonal) {
        executor.forRanges(size, grain, [&](Index first, Index end) {
          divideByDiagonal(factor.diagonal, factor.form.hermitian, work, first, end);
        });
      }
      substituteBackward(factor, work, executor);
    }
    executor.forRanges(size, grain,
                       [&](Index first, Index end) { separate(work, out, x.part(done, count), first, end); });
  }
}

#define DAGCHOL_DEFINE(Scalar)                                                                               \
  template void solve(const NodalFactor<Scalar>&, Sweeps, Columns<const Scalar>, RowMapping<RealOf<Scalar>>, \
                      Columns<Scalar>, RowMapping<RealOf<Scalar>>, Buffer<RealOf<Scalar>>&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
