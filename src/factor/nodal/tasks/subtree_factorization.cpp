// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/subtree_factorization.h"

#include "factor/nodal/pivoting/small_front.h"
#include "factor/nodal/tasks/pivoted_node.h"

namespace dagchol {

template <class Scalar>
DAGCHOL_PREFETCHER void SubtreeFactorization<Scalar>::fetchAfter(Index node) const {
  constexpr Index kNodes = 16;
  constexpr Index kColumns = 32;
  constexpr Index kRows = 64;
  const SymbolicFactor& symbolic = m_factor.symbolic;
  prefetchAhead(m_tree.relative(node), kRows, 2 * kCacheLine);
  prefetchAhead(&m_factor.diagonal.pivots[m_tree.first[node]], kColumns);
  prefetchAhead(&m_factor.diagonal.inverse[m_tree.first[node]], kColumns);
  prefetchAhead(&symbolic.subtrees.place[node], kNodes);
  prefetchAhead(&symbolic.offset[node], kNodes);
  prefetchAhead(&m_tree.rowStart[node], kNodes);
}

template <class Scalar>
void SubtreeFactorization<Scalar>::run(const Subtree& subtree) {
  // A chain can be most of the work.
  constexpr Index kNodesPerPoll = 1024;
  for (auto& stack : m_scratch.stacks) stack.reserve(m_factor.symbolic.subtrees.stackEntries * kParts<Scalar>);
  for (Index node = subtree.firstNode; node < subtree.endNode && !m_run.failure.isBefore(m_tree.first[node]); ++node) {
    if (m_run.progress && (node - subtree.firstNode) % kNodesPerPoll == kNodesPerPoll - 1) m_run.progress->report(0);
    fetchAfter(node);
    if (m_factor.pivoted) {
      factorizeWithPivoting(node);
    } else {
      factorizeInOrder(node);
    }
  }
}

template <class Scalar>
void SubtreeFactorization<Scalar>::assembleColumns(Index node, const Block<Scalar>& columns, Index widening) {
  m_run.load({node, 0, 0, widening}, columns);
  for (const Index child : m_tree.children(node)) {
    const IndexMap cols{m_tree.relative(child), m_factor.symbolic.subtrees.place[child].rowsInParent};
    IndexMap rows{m_tree.relative(child), m_tree.below(child)};
    if (widening > 0) {
      Index* const moved = m_scratch.rows.reserve(rows.count);
      for (Index k = 0; k < rows.count; ++k) moved[k] = rows[k] + (k < cols.count ? 0 : widening);
      rows.index = moved;
    }
    m_factor.kernels.addElement(columns, rows, cols, m_run.element(child, m_scratch));
  }
}

template <class Scalar>
void SubtreeFactorization<Scalar>::assembleElement(Index node, const Block<Scalar>& element) {
  const Index firstBelow = element.padded(m_tree.own(node), element.shift);
  for (const Index child : m_tree.children(node)) {
    const Index skip = m_factor.symbolic.subtrees.place[child].rowsInParent;
    const IndexMap rows{m_tree.relative(child) + skip, m_tree.below(child) - skip, skip, firstBelow};
    if (rows.count > 0) m_factor.kernels.addElement(element, rows, rows, m_run.element(child, m_scratch));
  }
}

template <class Scalar>
void SubtreeFactorization<Scalar>::factorizeInOrder(Index node) {
  const Index first = m_tree.first[node];
  const Index own = m_tree.own(node);
  const int shift = m_factor.symbolic.shift;
  const auto columns = Block<Scalar>::inStrips(m_factor.entriesOf(node),
                                               Block<Scalar>::padded(own, shift) + m_tree.below(node), own, shift);
  columns.setZero();
  assembleColumns(node, columns, 0);
  const Block<Scalar> scaled =
      m_factor.form.withDiagonal ? NodalMatrix<Scalar>::scratchLike(columns, m_scratch.scaled) : Block<Scalar>();
  const Block<Scalar> element = m_run.element(node, m_scratch);
  const Index failed = m_factor.kernels.eliminate(
      {columns, scaled, element, m_factor.diagonal.pivots.data() + first, m_factor.diagonal.inverse.data() + first});
  if (failed != kNone) return m_run.failure.record(first + failed, first + failed);
  assembleElement(node, element);
}

template <class Scalar>
bool SubtreeFactorization<Scalar>::passesInOrder(Index node) {
  PivotedNode<Scalar>& pivoted = m_factor.pivotedNodes[node];
  const Block<Scalar> columns = pivoted.matrix.panel(0);
  const Block<Scalar> element = m_run.element(node, m_scratch);
  Front<Scalar> front(pivoted.matrix, pivoted.variables, m_factor.kernels, m_run.rules);
  if (takeInOrder(front, element, m_scratch)) {
    assembleElement(node, element);
    return true;
  }
  // The children's elements are still there, so no backup was needed.
  columns.setZero();
  assembleColumns(node, columns, 0);
  return false;
}

template <class Scalar>
void SubtreeFactorization<Scalar>::factorizeWithPivoting(Index node) {
  NodePivoting<Scalar> job(m_run, node);
  const bool widened = job.widen();
  const NodalMatrix<Scalar>& matrix = m_factor.pivotedNodes[node].matrix;
  if (!widened) matrix.setZero();
  assembleColumns(node, matrix.panel(0), matrix.shape.firstBelow() - matrix.shape.padded(m_tree.own(node)));
  if (!widened && mayPassInOrder(matrix) && passesInOrder(node)) return;
  job.markAssembled();
  job.runAlone(m_worker);

  const NodeShape& shape = matrix.shape;
  const Block<Scalar> element = m_run.element(node, m_scratch);
  if (element.rows == 0) return;
  if (matrix.eliminated == 0) std::fill_n(element.data, element.storage(shape.below, shape.below, shape.shift), 0);
  for (Index panel = 0; panel < matrix.eliminatedPanels(); ++panel) {
    const Index first = shape.panelStart(panel);
    const Index end = matrix.eliminatedEnd(panel);
    m_factor.kernels.update(
        element, matrix.block(shape.firstBelow(), shape.rows(), first, end),
        matrix.timesDiagonal(shape.firstBelow(), shape.rows(), first, end, m_factor.kernels, m_scratch.scaled),
        {true, panel == 0, 0}, {});
  }
  assembleElement(node, element);
}

DAGCHOL_INSTANTIATE(SubtreeFactorization);

}  // namespace dagchol
