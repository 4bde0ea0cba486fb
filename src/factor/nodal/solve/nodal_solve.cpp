// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/solve.h"
#include "factor/nodal/solve/substitution.h"

namespace dagchol {
namespace {

/// Numbers that one task moves.
constexpr Index kNumbersPerTask = 1 << 15;

/// Rows that are moved together. More read longer runs of each column, until two such tiles overflow the first-level
/// cache.
constexpr Index kRowsPerTile = 32;

/// Calls move(row, column) for rows [first, end) of the caller's columns, a tile at a time. Meanwhile it fetches the
/// next tile on both sides: the columns are too many streams for the processor to follow, and the rows of `x` are
/// scattered.
template <class Scalar, class Entry, class Move>
void forEachEntry(Columns<Entry> columns, Vectors<Scalar> x, RowMapping<RealOf<Scalar>> mapping, Index first, Index end,
                  const Move& move) {
  const auto count = static_cast<Index>(columns.count);
  for (Index top = first; top < end; top += kRowsPerTile) {
    const Index rows = std::min(kRowsPerTile, end - top);
    const Index next = top + rows;
    const Index nextRows = std::min(kRowsPerTile, end - next);
    for (Index r = 0; r < count; ++r) {
      for (Index k = r; k < nextRows; k += count)
        prefetchBytes(x.row(mapping[next + k]), x.width * Offset{sizeof(Scalar)});
      prefetchBytes(columns.column(r) + next, nextRows * Offset{sizeof(Scalar)});
      for (Index i = top; i < next; ++i) move(i, r);
    }
  }
}

template <class Scalar>
void interleave(Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in, Vectors<Scalar> x, Index first, Index end) {
  if (x.width == 1 && !in.scale) {
    for (Index i = first; i < end; ++i) reinterpret_cast<Scalar*>(x.data)[in[i]] = b.data[i];
    return;
  }
  if (x.width == 2 && b.count == 2 && !in.scale) {
    const Vectors<Scalar> pairs{x.data, 2};
    for (Index i = first; i < end; ++i) {
      const Scalar left = b.column(0)[i];
      const Scalar right = b.column(1)[i];
      pairs.set(in[i], 0, left), pairs.set(in[i], 1, right);
    }
    return;
  }
  forEachEntry(b, x, in, first, end,
               [=](Index i, Index r) { x.set(in[i], r, b.column(r)[i] * (in.scale ? in.scale[i] : 1)); });
  for (Index i = first; b.count < x.width && i < end; ++i) {
    for (auto r = static_cast<Index>(b.count); r < x.width; ++r) x.set(in[i], r, 0);
  }
}

template <class Scalar>
void separate(Vectors<Scalar> x, RowMapping<RealOf<Scalar>> out, Columns<Scalar> result, Index first, Index end) {
  if (x.width == 1 && !out.scale) {
    for (Index i = first; i < end; ++i) result.data[i] = reinterpret_cast<Scalar*>(x.data)[out[i]];
    return;
  }
  if (x.width == 2 && result.count == 2 && !out.scale) {
    const Vectors<Scalar> pairs{x.data, 2};
    for (Index i = first; i < end; ++i) {
      const Scalar left = pairs.get(out[i], 0);
      const Scalar right = pairs.get(out[i], 1);
      result.column(0)[i] = left, result.column(1)[i] = right;
    }
    return;
  }
  forEachEntry(result, x, out, first, end,
               [=](Index i, Index r) { result.column(r)[i] = x.get(out[i], r) * (out.scale ? out.scale[i] : 1); });
}

template <class Scalar>
void forRows(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor,
             FunctionRef<void(Index, Index)> body) {
  executor.forRanges(factor.symbolic.tree.size(), kNumbersPerTask / x.width, body);
}

}  // namespace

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
void readVectors(const NodalFactor<Scalar>& factor, Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in,
                 Vectors<Scalar> y, const Executor& executor) {
  forRows(factor, y, executor, [&](Index first, Index end) { interleave(b, in, y, first, end); });
  std::fill(y.row(factor.symbolic.tree.size()), y.row(factor.symbolic.subtrees.solveRows), 0);
}

template <class Scalar>
void divideByDiagonal(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, const Executor& executor) {
  if (!factor.form.withDiagonal) return;
  forRows(factor, y, executor,
          [&](Index first, Index end) { divideByDiagonal(factor.diagonal, factor.form.hermitian, y, first, end); });
}

template <class Scalar>
void writeVectors(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, RowMapping<RealOf<Scalar>> out,
                  Columns<Scalar> x, const Executor& executor) {
  forRows(factor, y, executor, [&](Index first, Index end) { separate(y, out, x, first, end); });
}

template <class Scalar>
void finishSolve(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, Columns<Scalar> x,
                 RowMapping<RealOf<Scalar>> out, const Executor& executor) {
  divideByDiagonal(factor, y, executor);
  substituteBackward(factor, y, executor);
  writeVectors(factor, y, out, x, executor);
}

template <class Scalar>
void solve(const NodalFactor<Scalar>& factor, const BetweenSweeps<Scalar>* between, Sweeps sweeps,
           Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in, Columns<Scalar> x, RowMapping<RealOf<Scalar>> out,
           RawBuffer& memory, const Executor& executor) {
  for (Offset done = 0; done < b.count; done += Vectors<Scalar>::kMostWidth) {
    const auto count = static_cast<Index>(std::min<Offset>(Vectors<Scalar>::kMostWidth, b.count - done));
    const Vectors<Scalar> work = vectorsFor(factor, count, memory);
    readVectors(factor, b.part(done, count), in, work, executor);
    if (sweeps != Sweeps::Backward && sweeps != Sweeps::Upper) {
      substituteForward(factor, work, executor);
      if (between) between->afterForward(work);
    }
    if (sweeps == Sweeps::Both || sweeps == Sweeps::Backward) {
      if (between) between->beforeBackward(work);
      finishSolve(factor, work, x.part(done, count), out, executor);
      continue;
    }
    if (sweeps == Sweeps::Upper) substituteBackward(factor, work, executor);
    writeVectors(factor, work, out, x.part(done, count), executor);
  }
}

#define DAGCHOL_DEFINE(Scalar)                                                                                         \
  template void divideByDiagonal(const Diagonal<Scalar>&, bool, Vectors<Scalar>, Index, Index);                        \
  template void readVectors(const NodalFactor<Scalar>&, Columns<const Scalar>, RowMapping<RealOf<Scalar>>,             \
                            Vectors<Scalar>, const Executor&);                                                         \
  template void divideByDiagonal(const NodalFactor<Scalar>&, Vectors<Scalar>, const Executor&);                        \
  template void writeVectors(const NodalFactor<Scalar>&, Vectors<Scalar>, RowMapping<RealOf<Scalar>>, Columns<Scalar>, \
                             const Executor&);                                                                         \
  template void finishSolve(const NodalFactor<Scalar>&, Vectors<Scalar>, Columns<Scalar>, RowMapping<RealOf<Scalar>>,  \
                            const Executor&);                                                                          \
  template void solve(const NodalFactor<Scalar>&, const BetweenSweeps<Scalar>*, Sweeps, Columns<const Scalar>,         \
                      RowMapping<RealOf<Scalar>>, Columns<Scalar>, RowMapping<RealOf<Scalar>>, RawBuffer&,             \
                      const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
