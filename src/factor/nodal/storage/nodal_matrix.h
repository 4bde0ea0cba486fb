// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/nodes/node_shape.h"
#include "kernels/kernels.h"
#include "support/memory.h"

namespace dagchol {

/// A view of one node's columns of L, with its part of D.
template <class Scalar>
struct NodalMatrix {
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

  Real* data = nullptr;
  NodeShape shape;
  /// The leading columns that are pivots. Any others are delayed.
  Index eliminated = 0;
  Scalar* pivots = nullptr;
  /// Null without pivoting.
  Scalar* subdiagonal = nullptr;
  /// The entries of the node that would precede `data`. Unless that is 0, only block() may be used.
  Offset skipped = 0;

  /// Panel `index`, from its diagonal block down.
  View panel(Index index) const {
    const Index first = shape.panelStart(index);
    return View::inStrips(data + shape.panelOffset(index) * kParts<Scalar>, shape.rows() - first,
                          shape.panelEnd(index) - first, shape.shift);
  }

  /// Rows [firstRow rounded down to a strip, endRow) of columns that lie in one panel.
  View block(Index firstRow, Index endRow, Index firstCol, Index endCol) const {
    const Index index = shape.panelOf(firstCol);
    const Index first = shape.panelStart(index);
    const Index width = shape.panelEnd(index) - first;
    const Index top = (firstRow - first) >> shape.shift << shape.shift;
    const Offset start = shape.panelOffset(index) + Offset{top} * width - skipped;
    return View::inStrips(data + start * kParts<Scalar>, endRow - first - top, width, shape.shift)
        .colRange(firstCol - first, endCol - first);
  }

  /// The panel of `col`, addressed by the node's row numbers. Rows above the panel must not be touched.
  struct Column {
    View panel;
    Index first;
    Index col;
    Scalar get(Index row) const { return panel.get(row - first, col); }
    void set(Index row, Scalar value) const { panel.set(row - first, col, value); }
  };
  Column column(Index col) const {
    const Index index = shape.panelOf(col);
    return {panel(index), shape.panelStart(index), col - shape.panelStart(index)};
  }
  Scalar get(Index row, Index col) const { return column(col).get(row); }
  void set(Index row, Index col, Scalar value) const { column(col).set(row, value); }

  Index eliminatedPanels() const {
    return eliminated <= shape.width ? eliminated > 0 : ceilDiv(eliminated, shape.width);
  }
  Index eliminatedEnd(Index index) const { return std::min(eliminated, shape.panelEnd(index)); }
  bool startsPair(Index col) const { return subdiagonal != nullptr && subdiagonal[col] != Scalar(0); }
  void setZero() const { std::memset(data, 0, shape.entries() * sizeof(Scalar)); }

  /// The same block of L D, in `scratch`: the right operand of an update.
  View timesDiagonal(Index firstRow, Index endRow, Index firstCol, Index endCol, const Kernels<Scalar>& kernels,
                     Buffer<Real>& scratch) const {
    const View source = block(firstRow, endRow, firstCol, endCol);
    const View result = scratchLike(source, scratch);
    kernels.scale(result, source, pivots + firstCol, subdiagonal ? subdiagonal + firstCol : nullptr);
    // A 2x2 pivot may straddle two panels.
    if (firstCol > 0 && startsPair(firstCol - 1)) {
      kernels.combine(result.column(0), 1, result.column(0), mirror(subdiagonal[firstCol - 1], kernels.hermitian()),
                      block(firstRow, endRow, firstCol - 1, firstCol));
    }
    if (startsPair(endCol - 1)) {
      const View last = result.column(result.cols - 1);
      kernels.combine(last, 1, last, subdiagonal[endCol - 1], block(firstRow, endRow, endCol, endCol + 1));
    }
    return result;
  }

  static View scratchLike(const View& model, Buffer<Real>& scratch) {
    return View::inStrips(scratch.reserve(View::storage(model.rows, model.cols, model.shift)), model.rows, model.cols,
                          model.shift);
  }
};

/// Calls visit(part, firstRow) on pieces that cover the lower trapezoid of a factorized `block`. The strips above its
/// diagonal hold rubbish.
template <class Scalar, class Visit>
void forEachLowerPart(const Block<Scalar>& block, const Visit& visit) {
  const Index height = 1 << block.shift;
  Index row = 0;
  for (; row + height < block.cols; row += height)
    visit(block.rowRange(row, row + height).colRange(0, row + height), row);
  visit(block.rowsFrom(row), row);
}

}  // namespace dagchol
