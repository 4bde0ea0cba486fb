// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/exported_factor.h"

#include <algorithm>

#include "matrix/index_array.h"

namespace dagchol {
namespace {

/// Copying L waits for memory, so more threads than these gain nothing.
constexpr Index kMostExporters = 8;

/// For each position in the nodal factor, the one that the caller sees.
Array<Index> shownPositions(const Array<Index>& position, const Array<Index>& order) {
  Array<Index> shown(order.size());
  for (Index k = 0; k < sizeOf(order); ++k) shown[position[order[k]]] = k;
  return shown;
}

template <class Scalar, class Stored>
void writeTypedValues(const NodalFactor<Scalar>& factor, const Array<Index>& shown, const Array<Index>& order,
                      const RealOf<Scalar>* scale, const Stored* start, const Stored* row, Scalar* values,
                      const Executor& executor) {
  const Index storedDiagonal = factor.form.withDiagonal ? 0 : 1;
  const auto exportNode = [&](Index node, Index* localRow) {
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    const NodeShape& shape = matrix.shape;
    for (Index k = 0; k < shape.own; ++k) localRow[shown[factor.positionOfRow(node, shape, k)]] = k;
    for (Index k = 0; k < shape.below; ++k) localRow[shown[factor.rows(node)[k]]] = shape.firstBelow() + k;
    for (Index k = 0; k < matrix.eliminated; ++k) {
      const Index col = shown[factor.first(node) + k];
      const auto column = matrix.column(k);
      const Offset first = start[col] + storedDiagonal;
      const Offset end = start[col + 1];
      if (storedDiagonal) values[first - 1] = matrix.pivots[k];
      for (Offset p = first; p < end; ++p) values[p] = localRow[row[p]] > k ? column.get(localRow[row[p]]) : Scalar(0);
      for (Offset p = first; scale && p < end; ++p) values[p] = values[p] * scale[order[col]] / scale[order[row[p]]];
    }
  };
  // Pieces of equal numbers of entries, each with a map as long as the matrix.
  const Index pieces = std::min(executor.threads(), kMostExporters);
  const Array<Offset>& offset = factor.symbolic.offset;
  const auto boundary = [&](Index piece) {
    return static_cast<Index>(std::lower_bound(offset.begin(), offset.end() - 1, offset.back() * piece / pieces) -
                              offset.begin());
  };
  executor.forRanges(pieces, 1, [&](Index first, Index end) {
    Buffer<Index> localRow;
    localRow.reserve(sizeOf(shown));
    for (Index node = boundary(first), last = boundary(end); node < last; ++node) exportNode(node, localRow.data());
  });
}

}  // namespace

template <class Scalar>
Offset entriesOfPivoted(const NodalFactor<Scalar>& factor) {
  Offset entries = 0;
  for (const PivotedNode<Scalar>& node : factor.pivotedNodes) {
    const Offset cols = node.matrix.eliminated;
    entries += cols * (node.matrix.shape.own + node.matrix.shape.below) - cols * (cols + 1) / 2;
  }
  return entries;
}

template <class Scalar>
void writePivotedPattern(const NodalFactor<Scalar>& factor, const Array<Index>& position, const Array<Index>& order,
                         SparseArrays<Scalar> lower) {
  const Array<Index> shown = shownPositions(position, order);
  Array<Index> rows;
  Offset next = 0;
  write(lower.start, 0, 0);
  for (Index node = 0; node < factor.symbolic.tree.nodes(); ++node) {
    const PivotedNode<Scalar>& done = factor.pivotedNodes[node];
    rows.assign(done.variables, done.variables + done.matrix.shape.own);
    rows.insert(rows.end(), factor.rows(node), factor.rows(node) + done.matrix.shape.below);
    for (Index& row : rows) row = shown[row];
    std::sort(rows.begin(), rows.end());
    for (Index col = 0; col < done.matrix.eliminated; ++col) {
      for (Index k = col + 1; k < sizeOf(rows); ++k) write(lower.row, next++, rows[k]);
      write(lower.start, rows[col] + 1, next);
    }
  }
}

template <class Scalar>
void writeValues(const NodalFactor<Scalar>& factor, const Array<Index>& position, const Array<Index>& order,
                 const RealOf<Scalar>* scale, SparseArrays<Scalar> lower, const Executor& executor) {
  withIndexType(lower.start.bytes, [&](auto type) {
    using Stored = decltype(type);
    writeTypedValues(factor, shownPositions(position, order), order, scale,
                     static_cast<const Stored*>(lower.start.data), static_cast<const Stored*>(lower.row.data),
                     lower.values, executor);
  });
}

#define DAGCHOL_DEFINE(Scalar)                                                                            \
  template Offset entriesOfPivoted(const NodalFactor<Scalar>&);                                           \
  template void writePivotedPattern(const NodalFactor<Scalar>&, const Array<Index>&, const Array<Index>&, \
                                    SparseArrays<Scalar>);                                                \
  template void writeValues(const NodalFactor<Scalar>&, const Array<Index>&, const Array<Index>&,         \
                            const RealOf<Scalar>*, SparseArrays<Scalar>, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
