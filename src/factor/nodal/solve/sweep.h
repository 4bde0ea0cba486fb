// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/solve/stretches.h"
#include "factor/nodal/storage/nodal_factor.h"
#include "runtime/task_graph.h"

namespace dagchol {

/// What the forward and the backward substitution share. There is a task for each stretch, and one for each analysed
/// panel of a shared node. If delays have changed the number of panels, a node's tasks take them in turn.
template <class Scalar>
class Sweep : public TaskGraph {
 public:
  Sweep(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const char* reached)
      : m_factor(factor), m_tree(factor.symbolic.tree), m_dag(factor.symbolic.dag), m_x(x), m_reached(reached) {}

  /// Gives the same bits on any executor, and allocates nothing in the calling thread alone.
  void runOn(const Executor& executor) {
    if (&executor == &Executor::serial()) return solveNodes(0, m_tree.nodes());
    m_stretches = Stretches(m_factor.symbolic, executor.threads());
    m_cursors.resize(m_dag.panels.size());
    executor.run(*this);
  }

  /// Takes whole subtrees and top nodes in the calling thread. What they need of other nodes must be done.
  virtual void solveNodes(Index first, Index end) const = 0;

  Index tasks() const override { return m_stretches.count() + sizeOf(m_dag.panels); }
  float home(Index task) const override {
    const Index panel = task - m_stretches.count();
    return m_factor.symbolic.homeOf(panel < 0 ? m_stretches[task].firstNode : m_dag.tops[m_dag.panels[panel].top].node);
  }

 protected:
  /// How far the task of a panel has come.
  struct Cursor {
    Index update = 0;
    Index panel = 0;
    Index other = 0;
  };

  bool isReached(Index node) const { return m_reached == nullptr || m_reached[node]; }

  bool reachesInto(Index firstNode, Index endNode) const {
    return !m_reached || std::memchr(m_reached + firstNode, 1, endNode - firstNode) != nullptr;
  }

  /// Whether a panel has a task.
  bool isActive(Index panel) const {
    const Index node = m_dag.tops[m_dag.panels[panel].top].node;
    return isReached(node) && m_stretches.of(node) == kNone;
  }

  /// Whether one call of a kernel does a whole subtree.
  bool takesRuns() const { return !m_reached && !m_factor.pivoted; }

  NodeRun<Scalar> runOf(const Subtree& subtree, const Array<Index>& rows) const {
    const Index node = subtree.firstNode;
    return {subtree.endNode - node,
            &m_tree.first[node],
            &m_tree.rowStart[node],
            &m_factor.symbolic.offset[node],
            rows.data(),
            m_factor.entriesOf(0),
            m_factor.form.withDiagonal ? nullptr : m_factor.diagonal.inverse.data()};
  }

  const Subtree& subtreeOf(Index node) const {
    const Subtrees& subtrees = m_factor.symbolic.subtrees;
    return subtrees.list[subtrees.ofNode[node]];
  }

  /// The kernels for few vectors fetch ahead themselves.
  bool needsPrefetch() const { return !m_reached && m_x.width > 2; }

  /// The node's own rows [first, end), which lie in one panel's height.
  IndexMap ownRows(Index node, Index first, Index end) const {
    const Index skip = first & ((1 << m_factor.symbolic.shift) - 1);
    if (m_factor.pivoted) return {m_factor.pivotedNodes[node].variables + first, end - first, skip, 0};
    return consecutiveRows(m_factor.first(node) + first, end - first, skip);
  }

  /// The pivots of a panel, and of the rows beneath them those in [firstRow, endRow), which go where `rows` says.
  Trapezoid<Scalar> part(Index node, const NodalMatrix<Scalar>& matrix, Index panel, bool withTriangle, Index firstRow,
                         Index endRow, IndexMap rows) const {
    const Index first = matrix.shape.panelStart(panel);
    const Block<Scalar> columns = matrix.panel(panel).colRange(0, matrix.eliminatedEnd(panel) - first);
    return {withTriangle ? columns.rowRange(0, columns.cols) : Block<Scalar>(),
            m_factor.form.withDiagonal ? nullptr : m_factor.diagonal.inverse.data() + m_factor.first(node) + first,
            columns.rowRange(firstRow - first, endRow - first), rows};
  }

  /// The pivots of a panel against the node's own rows in row block `rowBlock`. That is the triangle, if they are
  /// equal.
  Trapezoid<Scalar> ownPart(Index node, const NodalMatrix<Scalar>& matrix, Index panel, Index rowBlock) const {
    const Index first = rowBlock == panel ? matrix.eliminatedEnd(panel) : matrix.shape.panelStart(rowBlock);
    const Index end = matrix.shape.panelEnd(rowBlock);
    return part(node, matrix, panel, rowBlock == panel, first, end, ownRows(node, first, end));
  }

  Trapezoid<Scalar> belowPart(Index node, const NodalMatrix<Scalar>& matrix, Index panel, bool withTriangle,
                              const Index* rows) const {
    return part(node, matrix, panel, withTriangle, matrix.shape.firstBelow(), matrix.shape.rows(),
                {rows, matrix.shape.below});
  }

  /// Whether one call of a kernel does the whole node.
  static bool isPlain(const NodalMatrix<Scalar>& matrix) {
    return matrix.eliminated == matrix.shape.own && matrix.shape.own <= matrix.shape.width;
  }

  Vectors<Scalar> ownVectors(Index node, const NodalMatrix<Scalar>& matrix, Index panel) const {
    return m_x.from(m_factor.first(node) + matrix.shape.panelStart(panel));
  }

  const NodalFactor<Scalar>& m_factor;
  const AssemblyTree& m_tree;
  const BlockDag& m_dag;
  Vectors<Scalar> m_x;
  const char* m_reached;
  Stretches m_stretches;
  Array<Cursor> m_cursors;
};

}  // namespace dagchol
