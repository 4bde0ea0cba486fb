// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/blocks/block_dag.h"
#include "factor/nodal/storage/nodal_matrix.h"

namespace dagchol {

/// Where each block of the top nodes lies, in a factor whose blocks lie apart. On several machines a rank has only its
/// own blocks, and passing copies of some others.
template <class Scalar>
struct BlockPlaces {
  /// A view of a top node that is right for the block that holds (row, col), and for no other.
  NodalMatrix<Scalar> around(NodalMatrix<Scalar> matrix, Index node, Index row, Index col) const {
    const TopNode& top = dag.tops[dag.topOfNode[node]];
    const NodeShape& shape = top.shape;
    const Index panel = shape.panelOf(col);
    const Index rowBlock =
        row < shape.firstBelow() ? shape.panelOf(row) : shape.panels() + (row - shape.firstBelow()) / top.belowHeight;
    const Index first = shape.panelStart(panel);
    matrix.skipped =
        shape.panelOffset(panel) + Offset{top.rowStart(rowBlock) - first} * (shape.panelEnd(panel) - first);
    matrix.data = data[dag.blockAt(top, rowBlock, panel)];
    return matrix;
  }

  const BlockDag& dag;
  Array<RealOf<Scalar>*> data;
};

}  // namespace dagchol
