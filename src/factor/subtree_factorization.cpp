// SPDX-License-Identifier: MPL-2.0
#include "factor/subtree_factorization.h"

#include "factor/pivoted_node.h"
#include "factor/pivoting/small_front.h"

namespace dagchol {

template <class Scalar>
void SubtreeFactorization<Scalar>::run(const Subtree& subtree) {
  for (auto& stack : m_scratch.stacks) stack.reserve(m_factor.symbolic.subtrees.stackEntries * kParts<Scalar>);
  for (Index node = subtree.firstNode; node < subtree.endNode && !m_run.failure.isBefore(m_tree.first[node]); ++node) {
    if (node + 1 < subtree.endNode) m_run.prefetch(node + 1);
    if (m_factor.pivoted) {
      factorizeWithPivoting(node);
    } else {
      factorizeInOrder(node);
    }
  }
}

template <class Scalar>
Index SubtreeFactorization<Scalar>::rowsInParent(Index child) const {
  const Index own = m_tree.own(m_tree.parent[child]);
  const Index* const relative = m_tree.relative(child);
  Index count = 0;
  for (Index k = 0; k < std::min(own, m_tree.below(child)); ++k) count += relative[k] < own;
  return count;
}

template <class Scalar>
void SubtreeFactorization<Scalar>::assembleColumns(Index node, const NodalMatrix<Scalar>& matrix) {
  const Index own = m_tree.own(node);
  const Index widening = matrix.shape.firstBelow() - matrix.shape.padded(own);
  const Block<Scalar> columns = matrix.panel(0);
  m_run.load(node, 0, own, 0, columns, widening);
  for (const Index child : m_tree.children(node)) {
    const IndexMap cols{m_tree.relative(child), rowsInParent(child)};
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
    const Index skip = rowsInParent(child);
    const IndexMap rows{m_tree.relative(child) + skip, m_tree.below(child) - skip, skip, firstBelow};
    if (rows.count > 0) m_factor.kernels.addElement(element, rows, rows, m_run.element(child, m_scratch));
  }
}

template <class Scalar>
void SubtreeFactorization<Scalar>::factorizeInOrder(Index node) {
  const Kernels<Scalar>& kernels = m_factor.kernels;
  const NodalMatrix<Scalar> matrix = m_factor.analysed(node);
  const Index first = m_tree.first[node];
  const Block<Scalar> columns = matrix.panel(0);
  columns.setZero();
  assembleColumns(node, matrix);

  const bool withDiagonal = m_factor.form.withDiagonal;
  const Block<Scalar> right = withDiagonal ? matrix.scratchLike(columns, m_scratch.scaled) : columns;
  Scalar* const inverse = m_factor.diagonal.inverse.data() + first;
  const Index failed = kernels.factorize(columns.rowRange(0, columns.cols), withDiagonal ? right : Block<Scalar>(),
                                         matrix.pivots, inverse);
  if (failed != kNone) return m_run.failure.record(first + failed, first + failed);
  if (matrix.shape.below == 0) return;

  const Block<Scalar> below = columns.rowsFrom(matrix.shape.firstBelow());
  const Block<Scalar> rightBelow = right.rowsFrom(matrix.shape.firstBelow());
  kernels.solve(below, right, inverse, withDiagonal ? rightBelow : Block<Scalar>());
  generateElement(node, below, rightBelow);
}

template <class Scalar>
void SubtreeFactorization<Scalar>::generateElement(Index node, const Block<Scalar>& left, const Block<Scalar>& right) {
  const Block<Scalar> element = m_run.element(node, m_scratch);
  m_factor.kernels.update(element, left, right, {true, true, 0}, {});
  assembleElement(node, element);
}

template <class Scalar>
bool SubtreeFactorization<Scalar>::passesInOrder(Index node) {
  PivotedNode<Scalar>& pivoted = m_factor.pivotedNodes[node];
  const NodeShape& shape = pivoted.matrix.shape;
  const Block<Scalar> columns = pivoted.matrix.panel(0);
  const Block<Scalar> scaled = pivoted.matrix.scratchLike(columns, m_scratch.scaled);
  Front<Scalar> front(pivoted.matrix, pivoted.variables, m_factor.kernels, m_run.rules);
  if (takeInOrder(front, scaled, m_scratch)) {
    if (shape.below > 0)
      generateElement(node, columns.rowsFrom(shape.firstBelow()), scaled.rowsFrom(shape.firstBelow()));
    return true;
  }
  // The children's elements are still there, so no backup was needed.
  columns.setZero();
  assembleColumns(node, pivoted.matrix);
  return false;
}

template <class Scalar>
void SubtreeFactorization<Scalar>::factorizeWithPivoting(Index node) {
  NodePivoting<Scalar> job(m_run, node);
  const bool widened = job.widen();
  const NodalMatrix<Scalar>& matrix = m_factor.pivotedNodes[node].matrix;
  if (!widened) matrix.setZero();
  assembleColumns(node, matrix);
  if (!widened && mayPassInOrder(matrix) && passesInOrder(node)) return;
  job.markAssembled();
  job.runAlone(m_worker);

  const NodeShape& shape = matrix.shape;
  if (shape.below == 0) return;
  const Block<Scalar> element = m_run.element(node, m_scratch);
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
