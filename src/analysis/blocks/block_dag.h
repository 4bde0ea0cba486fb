// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/blocks/subtrees.h"
#include "analysis/nodes/node_shape.h"

namespace dagchol {

/// A node whose nodal matrix is cut into blocks. Row block i < shape.panels() is as high as panel i is wide.
struct TopNode {
  Index node = 0;
  NodeShape shape;
  /// Rows in each block below the node's own. It exceeds the block size in a thin node (MA87's extended blocks).
  Index belowHeight = 0;
  Index rowBlocks = 0;
  Index firstPanel = 0;
  /// Its first descendant, or itself; or the first node of the subtree that has that.
  Index firstBeneath = 0;

  Index rowStart(Index rowBlock) const {
    const Index panels = shape.panels();
    return rowBlock < panels ? shape.panelStart(rowBlock) : shape.firstBelow() + (rowBlock - panels) * belowHeight;
  }
  Index rowEnd(Index rowBlock) const {
    return rowBlock < shape.panels() ? shape.panelEnd(rowBlock)
                                     : std::min(rowStart(rowBlock) + belowHeight, shape.rows());
  }
};

struct Panel {
  Index top = 0;
  /// Which panel of its node it is.
  Index index = 0;
  /// Its diagonal block, which the others follow from top to bottom.
  Index firstBlock = 0;
  /// Its place when panels are sorted by the length of the path from them to the end. It is their priority, and so
  /// the order in which they are likely to finish, and so the order in which their updates are applied.
  Index rank = 0;
};

/// What a descendant contributes to one block. The ranges count the rows below the descendant's own.
struct Update {
  Index node = 0;
  /// The source of an update_between, or kNone for what comes from a subtree.
  Index panel = kNone;
  Index firstRow = 0;
  Index endRow = 0;
  Index firstCol = 0;
  Index endCol = 0;

  /// It stands for the leafUpdates [firstRow, endRow), from the subtree of `node`; not for the element of a root.
  bool isFromLeaves() const { return firstCol == kNone; }
};

/// The same for a thin leaf. There can be several for each unknown.
struct LeafUpdate {
  Index node;
  std::uint16_t firstRow;
  std::uint16_t endRow;
  std::uint16_t firstCol;
  std::uint16_t endCol;
};

/// The blocks of the top nodes, and for each the updates from other nodes in the one order in which it takes them:
/// those from subtrees first, in order, then update_between. Their number is the block's dependency count.
struct BlockDag {
  Array<TopNode> tops;
  /// kNone for a node in a subtree.
  Array<Index> topOfNode;
  Array<Panel> panels;
  Array<Index> panelOfBlock;
  Array<Offset> updateStart;
  Array<Update> updateList;
  Array<LeafUpdate> leafUpdates;
  /// For each block, how many updates it has taken once it has added all its elements.
  Array<Index> updatesToLastElement;
  /// For each subtree, the number of updates that read its elements.
  Array<Index> elementReaders;

  Index blocks() const { return sizeOf(panelOfBlock); }
  const Panel& panelOf(Index block) const { return panels[panelOfBlock[block]]; }
  const TopNode& topOf(Index block) const { return tops[panelOf(block).top]; }
  Index rowBlockOf(Index block) const { return panelOf(block).index + block - panelOf(block).firstBlock; }
  Index blockAt(const TopNode& top, Index rowBlock, Index panel) const {
    return panels[top.firstPanel + panel].firstBlock + rowBlock - panel;
  }
  Span<const Update> updates(Index block) const {
    return {updateList.data() + updateStart[block], updateList.data() + updateStart[block + 1]};
  }

  /// Visits the source panels that an update_between stands for. That is the one it names, unless delayed pivots have
  /// left the source with a number of panels, `actual`, that the analysis did not foresee.
  template <class Visit>
  void forEachPanelOf(const Update& update, Index actual, const Visit& visit) const {
    const Panel& named = panels[update.panel];
    for (Index panel = named.index; panel < actual; panel += tops[named.top].shape.panels()) visit(panel);
  }
};

/// Cuts the top nodes into blocks. The updates are not listed.
BlockDag cutIntoBlocks(const AssemblyTree& tree, const Subtrees& subtrees, Index blockSize, int shift);

}  // namespace dagchol
