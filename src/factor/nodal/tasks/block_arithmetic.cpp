// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/block_arithmetic.h"

#include "factor/nodal/tasks/subtree_factorization.h"

namespace dagchol {

template <class Scalar>
BlockArithmetic<Scalar>::BlockArithmetic(Factorization<Scalar>& run, bool keepElements,
                                         const BlockPlaces<Scalar>* places)
    : m_run(run),
      m_factor(run.factor),
      m_symbolic(run.factor.symbolic),
      m_places(places),
      m_readers(keepElements ? 0 : m_symbolic.subtrees.list.size()) {
  for (std::size_t k = 0; k < m_readers.size(); ++k) m_readers[k] = m_symbolic.dag.elementReaders[k];
  // Another block may lie at that address now.
  for (Scratch<Scalar>& scratch : run.workspace.scratch) scratch.mappedBlock = nullptr;
}

template <class Scalar>
auto BlockArithmetic<Scalar>::siteOf(Index block) const -> Site {
  const BlockDag& dag = m_symbolic.dag;
  const TopNode& top = dag.topOf(block);
  const Index rowBlock = dag.rowBlockOf(block);
  const Index panel = dag.panelOf(block).index;
  Site site{top.node,
            m_factor.analysed(top.node),
            top.rowStart(rowBlock),
            top.rowEnd(rowBlock),
            top.shape.panelStart(panel),
            top.shape.panelEnd(panel),
            {},
            false};
  site.block = around(site.matrix, top.node, site.firstRow, site.firstCol)
                   .block(site.firstRow, site.endRow, site.firstCol, site.endCol);
  site.moot = m_run.failure.isBefore(m_symbolic.tree.first[top.node] + site.endCol);
  return site;
}

template <class Scalar>
IndexMap BlockArithmetic<Scalar>::colsOf(const Site& site, const Update& update) const {
  return {m_symbolic.tree.rows(update.node) + update.firstCol, update.endCol - update.firstCol, update.firstCol,
          m_symbolic.tree.first[site.node] + site.firstCol};
}

template <class Scalar>
IndexMap BlockArithmetic<Scalar>::rowsOf(const Site& site, const Update& update, Scratch<Scalar>& scratch) const {
  const AssemblyTree& tree = m_symbolic.tree;
  const NodeShape& shape = site.matrix.shape;
  const Index* const rows = tree.rows(update.node) + update.firstRow;
  const Index count = update.endRow - update.firstRow;
  if (site.firstRow < shape.own) return {rows, count, update.firstRow, tree.first[site.node] + site.firstRow};
  if (tree.parent[update.node] == site.node) {
    return {tree.relative(update.node) + update.firstRow, count, update.firstRow, site.firstRow};
  }
  Index* const localRow = scratch.localRow.reserve(tree.size());
  if (scratch.mappedBlock != site.block.data) {
    const Index* const theirs = tree.rows(site.node) + (site.firstRow - shape.firstBelow());
    for (Index k = 0; k < site.block.rows; ++k) localRow[theirs[k]] = k;
    scratch.mappedBlock = site.block.data;
  }
  Index* const local = scratch.rows.reserve(count);
  for (Index k = 0; k < count; ++k) local[k] = localRow[rows[k]];
  return {local, count, update.firstRow, 0};
}

template <class Scalar>
Block<Scalar> BlockArithmetic<Scalar>::rightOperand(const NodalMatrix<Scalar>& whole, Index node, Index firstRow,
                                                    Index endRow, Index firstCol, Index endCol, int worker) const {
  const NodalMatrix<Scalar> matrix = around(whole, node, firstRow, firstCol);
  if (!m_factor.form.withDiagonal) return matrix.block(firstRow, endRow, firstCol, endCol);
  return matrix.timesDiagonal(firstRow, endRow, firstCol, endCol, m_factor.kernels,
                              m_run.workspace.scratch[worker].scaled);
}

template <class Scalar>
Scalar* BlockArithmetic<Scalar>::inverseOf(const Site& site) const {
  return m_factor.diagonal.inverse.data() + m_symbolic.tree.first[site.node] + site.firstCol;
}

template <class Scalar>
Upcoming BlockArithmetic<Scalar>::operandsOf(const Site& site, Source source) const {
  const auto rows = [this](const NodalMatrix<Scalar>& matrix, Index node, Index panel, Index first, Index end) {
    const Index top = matrix.shape.panelStart(panel);
    return Upcoming::Operand::of(around(matrix, node, first, top).block(first, end, top, matrix.shape.panelEnd(panel)));
  };
  if (source.panel != kNone) {
    return {rows(site.matrix, site.node, source.panel, site.firstRow, site.endRow),
            rows(site.matrix, site.node, source.panel, site.firstCol, site.endCol)};
  }
  if (source.update == nullptr || source.update->panel == kNone) return {};
  const Update& update = *source.update;
  const NodalMatrix<Scalar> matrix = m_factor.matrix(update.node);
  const Index panel = m_symbolic.dag.panels[update.panel].index;
  if (panel >= matrix.eliminatedPanels()) return {};
  const Index below = matrix.shape.firstBelow();
  return {rows(matrix, update.node, panel, below + update.firstRow, below + update.endRow),
          rows(matrix, update.node, panel, below + update.firstCol, below + update.endCol)};
}

template <class Scalar>
void BlockArithmetic<Scalar>::factorizeSubtree(Index subtree, int worker) {
  const Subtree& nodes = m_symbolic.subtrees.list[subtree];
  Workspace<Scalar>& workspace = m_run.workspace;
  if (nodes.rootEntries > 0) {
    const Offset size = nodes.rootEntries * kParts<Scalar>;
    // The smallest buffer that will do, or else the largest, so that few grow to the size of the largest element.
    const auto misfit = [=](const auto& buffer) {
      return std::pair(buffer.capacity() < size, std::abs(buffer.capacity() - size));
    };
    if (!workspace.elements[subtree]) workspace.elements[subtree] = workspace.elementPool.take(misfit);
    workspace.elements[subtree]->reserve(size);
  }
  SubtreeFactorization<Scalar>(m_run, worker).run(nodes);
}

template <class Scalar>
void BlockArithmetic<Scalar>::loadBlock(Index block, int /*worker*/) {
  const Site site = siteOf(block);
  if (site.moot) return;
  site.block.setZero();
  m_run.load({site.node, site.firstRow, site.firstCol, 0}, site.block);
}

template <class Scalar>
void BlockArithmetic<Scalar>::addElement(Index block, const Update& update, int worker) {
  const Site site = siteOf(block);
  Scratch<Scalar>& scratch = m_run.workspace.scratch[worker];
  if (!site.moot) {
    m_factor.kernels.addElement(site.block, rowsOf(site, update, scratch), colsOf(site, update),
                                m_run.element(update.node, scratch));
  }
  const Index subtree = m_symbolic.subtrees.ofNode[update.node];
  if (!m_readers.empty() && --m_readers[subtree] == 0) {
    m_run.workspace.elementPool.give(std::exchange(m_run.workspace.elements[subtree], nullptr));
  }
}

template <class Scalar>
void BlockArithmetic<Scalar>::updateBetween(Index block, const Update& update, Source next, int worker) {
  const Site site = siteOf(block);
  if (site.moot) return;
  if (update.isFromLeaves()) return updateFromLeaves(site, update, worker);
  const NodalMatrix<Scalar> source = m_factor.matrix(update.node);
  const Index below = source.shape.firstBelow();
  IndexMap rows = rowsOf(site, update, m_run.workspace.scratch[worker]);
  IndexMap cols = colsOf(site, update);
  rows.skip -= site.block.stripStart(rows.skip);
  cols.skip -= site.block.stripStart(cols.skip);
  m_symbolic.dag.forEachPanelOf(update, source.eliminatedPanels(), [&](Index panel) {
    const Index first = source.shape.panelStart(panel);
    const Index end = source.eliminatedEnd(panel);
    m_factor.kernels.updateBetween(
        site.block, rows, cols,
        around(source, update.node, below + update.firstRow, first)
            .block(below + update.firstRow, below + update.endRow, first, end),
        rightOperand(source, update.node, below + update.firstCol, below + update.endCol, first, end, worker),
        update.firstRow == update.firstCol, operandsOf(site, next));
  });
}

template <class Scalar>
void BlockArithmetic<Scalar>::updateFromLeaves(const Site& site, const Update& batch, int worker) const {
  // A leaf's place is asked for first, and its rows when that has come.
  constexpr Index kAhead = 4;
  const AssemblyTree& tree = m_symbolic.tree;
  const Array<LeafUpdate>& list = m_symbolic.dag.leafUpdates;
  Scratch<Scalar>& scratch = m_run.workspace.scratch[worker];
  for (Index k = batch.firstRow; k < batch.endRow; ++k) {
    const Index later = list[std::min<Offset>(Offset{k} + 2 * kAhead, sizeOf(list) - 1)].node;
    platform::prefetch(&tree.first[later]), platform::prefetch(&tree.rowStart[later]);
    platform::prefetch(&tree.parent[later]), platform::prefetch(&m_symbolic.offset[later]);
    const LeafUpdate& soon = list[std::min<Offset>(Offset{k} + kAhead, sizeOf(list) - 1)];
    m_factor.prefetchRowsBelow(soon.node, soon.firstRow, soon.endRow);
    if (soon.firstCol != soon.firstRow) m_factor.prefetchRowsBelow(soon.node, soon.firstCol, soon.endCol);

    const LeafUpdate& leaf = list[k];
    const Index pivots = m_factor.pivoted ? m_factor.pivotedNodes[leaf.node].matrix.eliminated : tree.own(leaf.node);
    if (pivots == 0) continue;
    const Update update{leaf.node, kNone, leaf.firstRow, leaf.endRow, leaf.firstCol, leaf.endCol};
    const Block<Scalar> left = m_factor.rowsBelow(leaf.node).colRange(0, pivots);
    IndexMap cols = colsOf(site, update);
    cols.skip -= left.stripStart(cols.skip);
    Block<Scalar> right = left.rowRange(leaf.firstCol, leaf.endCol);
    if (m_factor.form.withDiagonal) {
      const NodalMatrix<Scalar> matrix = m_factor.matrix(leaf.node);
      const Index below = matrix.shape.firstBelow();
      right = rightOperand(matrix, leaf.node, below + leaf.firstCol, below + leaf.endCol, 0, pivots, worker);
    }
    IndexMap rows = rowsOf(site, update, scratch);
    rows.skip -= left.stripStart(rows.skip);
    m_factor.kernels.updateBetween(site.block, rows, cols, left.rowRange(leaf.firstRow, leaf.endRow), right,
                                   leaf.firstRow == leaf.firstCol, {});
  }
}

template <class Scalar>
void BlockArithmetic<Scalar>::updateInternal(Index block, Index panel, Source next, int worker) {
  const Site site = siteOf(block);
  if (site.moot) return;
  const Index first = site.matrix.shape.panelStart(panel);
  const Index end = site.matrix.shape.panelEnd(panel);
  m_factor.kernels.update(
      site.block, around(site.matrix, site.node, site.firstRow, first).block(site.firstRow, site.endRow, first, end),
      rightOperand(site.matrix, site.node, site.firstCol, site.endCol, first, end, worker),
      {site.firstRow == site.firstCol, false, 0}, operandsOf(site, next));
}

template <class Scalar>
void BlockArithmetic<Scalar>::factorizeBlock(Index block, int worker) {
  const Site site = siteOf(block);
  if (site.moot) return;
  Block<Scalar> scaled;
  if (m_factor.form.withDiagonal) scaled = site.matrix.scratchLike(site.block, m_run.workspace.scratch[worker].scaled);
  const Index failed =
      m_factor.kernels.factorize(site.block, scaled, site.matrix.pivots + site.firstCol, inverseOf(site));
  if (failed == kNone) return;
  const Index position = m_symbolic.tree.first[site.node] + site.firstCol + failed;
  m_run.failure.record(position, position);
}

template <class Scalar>
void BlockArithmetic<Scalar>::solveBlock(Index block, int worker) {
  const Site site = siteOf(block);
  if (site.moot) return;
  m_factor.kernels.solve(
      site.block, rightOperand(site.matrix, site.node, site.firstCol, site.endCol, site.firstCol, site.endCol, worker),
      inverseOf(site), {});
}

DAGCHOL_INSTANTIATE(BlockArithmetic);

}  // namespace dagchol
