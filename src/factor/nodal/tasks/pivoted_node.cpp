// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/pivoted_node.h"

#include "factor/nodal/pivoting/small_front.h"

namespace dagchol {
namespace {

/// Smaller nodes are not checked against the machine's memory, which takes a few system calls.
constexpr Offset kCheckedEntries = 1 << 20;

/// Moves a root into a wider shape that starts at the same address, and zeroes the rest. Every strip moves up in
/// memory, so the last goes first.
template <class Scalar>
void spreadOut(const NodalMatrix<Scalar>& from, const NodalMatrix<Scalar>& to) {
  auto* end = to.data + to.shape.entries() * kParts<Scalar>;
  for (Index panel = from.shape.panels() - 1; panel >= 0; --panel) {
    const Block<Scalar> source = from.panel(panel);
    const Block<Scalar> dest = to.panel(panel);
    for (Index strip = source.strips() - 1; strip >= 0; --strip) {
      auto* const place = dest.data + strip * dest.stripStride;
      std::memmove(place, source.data + strip * source.stripStride, source.stripStride * sizeof *place);
      std::fill(place + source.stripStride, end, 0);
      end = place;
    }
  }
}

}  // namespace

template <class Scalar>
bool NodePivoting<Scalar>::widen() {
  NodalFactor<Scalar>& factor = m_run.factor;
  PivotedNode<Scalar>& node = factor.startPivoting(m_node);
  const Index analysedOwn = node.matrix.shape.own;
  Index own = analysedOwn;
  for (const Index child : factor.symbolic.tree.children(m_node)) {
    const NodalMatrix<Scalar>& theirs = factor.pivotedNodes[child].matrix;
    own += theirs.shape.own - theirs.eliminated;
  }
  if (own == analysedOwn) return false;
  const NodeShape shape = factor.widenedShape(m_node, own);

  const bool inPlace = shape.below == 0 && analysedOwn > shape.width && factor.canGrowInPlace(m_node, shape.entries());
  const Offset added = shape.entries() - (inPlace ? node.matrix.shape.entries() : 0);
  const Offset widened = factor.widenedEntries += added;
  if (widened > m_run.mostWidenedEntries) throw TooManyDelays();
  const Offset total = factor.symbolic.offset.back() + widened;
  if (m_run.memoryLimit > 0 || shape.entries() > kCheckedEntries) {
    checkMemory(static_cast<double>(total) * sizeof(Scalar), m_run.memoryLimit);
  }
  node.widen(shape, inPlace);
  if (!inPlace) node.matrix.setZero();
  return true;
}

template <class Scalar>
void NodePivoting<Scalar>::copyAnalysedColumns() const {
  const NodalMatrix<Scalar> from = m_run.factor.analysed(m_node);
  const NodalMatrix<Scalar>& to = m_run.factor.pivotedNodes[m_node].matrix;
  if (to.data == from.data) return spreadOut(from, to);
  for (Index panel = 0; panel < from.shape.panels(); ++panel) {
    const Index first = from.shape.panelStart(panel);
    const Index end = from.shape.panelEnd(panel);
    m_run.factor.kernels.copy(to.block(first, from.shape.own, first, end),
                              from.block(first, from.shape.own, first, end));
    m_run.factor.kernels.copy(to.block(to.shape.firstBelow(), to.shape.rows(), first, end),
                              from.block(from.shape.firstBelow(), from.shape.rows(), first, end));
  }
}

template <class Scalar>
void NodePivoting<Scalar>::addDelayedColumns() const {
  const NodalFactor<Scalar>& factor = m_run.factor;
  const AssemblyTree& tree = factor.symbolic.tree;
  const PivotedNode<Scalar>& node = factor.pivotedNodes[m_node];
  const Index analysedOwn = tree.own(m_node);
  const Index widening = node.matrix.shape.firstBelow() - node.matrix.shape.padded(analysedOwn);
  // They follow the node's own columns, so they are tried last, when those have changed them.
  Index col = analysedOwn;
  for (const Index child : tree.children(m_node)) {
    const PivotedNode<Scalar>& theirs = factor.pivotedNodes[child];
    const NodeShape& shape = theirs.matrix.shape;
    const Index* const relative = tree.relative(child);
    for (Index delayed = theirs.matrix.eliminated; delayed < shape.own; ++delayed, ++col) {
      node.variables[col] = theirs.variables[delayed];
      const auto from = theirs.matrix.column(delayed);
      const auto to = node.matrix.column(col);
      for (Index row = delayed; row < shape.own; ++row) to.set(col + row - delayed, from.get(row));
      for (Index k = 0; k < shape.below; ++k) {
        const Scalar value = from.get(shape.firstBelow() + k);
        if (relative[k] < analysedOwn) {
          node.matrix.set(col, relative[k], mirror(value, factor.form.hermitian));
        } else {
          to.set(relative[k] + widening, value);
        }
      }
    }
  }
}

template <class Scalar>
bool NodePivoting<Scalar>::begin(int worker) {
  NodalFactor<Scalar>& factor = m_run.factor;
  const AssemblyTree& tree = factor.symbolic.tree;
  if (!m_assembled && m_run.failure.isBefore(tree.first[m_node])) return false;
  if (!m_assembled && widen()) copyAnalysedColumns();
  if (m_node == tree.schurNode) return false;
  PivotedNode<Scalar>& node = factor.pivotedNodes[m_node];
  const NodeShape& shape = node.matrix.shape;
  if (shape.own > tree.own(m_node)) addDelayedColumns();

  PivotRules<RealOf<Scalar>> rules = m_run.rules;
  rules.root = tree.parent[m_node] == kNone || tree.parent[m_node] == tree.schurNode;
  m_front.emplace(node.matrix, node.variables, factor.kernels, rules);
  // A front of about one block is not worth dividing among threads.
  if (shape.entries() <= Offset{factor.symbolic.blockSize} * factor.symbolic.blockSize) {
    const bool triedInOrder = m_assembled && shape.own == tree.own(m_node);
    (triedInOrder ? searchSmallFront<Scalar> : factorizeSmallFront<Scalar>)(*m_front, m_run.workspace.scratch[worker]);
    finish();
    return false;
  }
  m_memory = m_run.workspace.pivotingPool.take();
  m_large.emplace(*m_front, *m_memory, m_run.workspace.scratch.data());
  return true;
}

template <class Scalar>
void NodePivoting<Scalar>::finish() {
  const NodalMatrix<Scalar>& matrix = m_front->matrix;
  const Index position = m_run.factor.symbolic.tree.first[m_node];
  if (m_front->broken != kNone) m_run.failure.record(position, m_front->variables[m_front->broken]);
  for (Index k = 0; k < matrix.eliminated && !m_run.takesZeroPivots; k += matrix.startsPair(k) ? 2 : 1) {
    if (matrix.pivots[k] == Scalar(0) && !matrix.startsPair(k)) m_run.zeroPivot.record(position, m_front->variables[k]);
  }
  m_large.reset();
  if (m_memory) m_run.workspace.pivotingPool.give(m_memory);
}

template <class Scalar>
Index NodePivoting<Scalar>::advance(int worker) {
  if (!m_large && !begin(worker)) return 0;
  const Index items = m_large->advance(worker);
  if (items == 0) finish();
  return items;
}

DAGCHOL_INSTANTIATE(NodePivoting);

}  // namespace dagchol
