// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/storage/nodal_factor.h"

#include <numeric>

#include "cost/cost_model.h"
#include "graph/large_vector.h"

namespace dagchol {

template <class Scalar>
NodalFactor<Scalar>::NodalFactor(const NodalFactor& other)
    : m_analysis(other.m_analysis),
      symbolic(*m_analysis),
      kernels(other.kernels),
      form(other.form),
      pivoted(other.pivoted),
      reordered(other.reordered),
      diagonal(other.diagonal),
      pivotedNodes(other.pivotedNodes.size()),
      widenedEntries(other.widenedEntries.load()),
      delays(other.delays),
      m_nodeDiagonals(other.m_nodeDiagonals),
      m_variables(other.m_variables),
      m_order(other.m_order),
      m_finalPosition(other.m_finalPosition),
      m_first(other.m_first),
      m_rows(other.m_rows),
      m_targets(other.m_targets) {
  if (!other.isComplete) return;
  m_pivots = (pivoted ? m_nodeDiagonals : diagonal.pivots).data();
  void* const entries = m_entries.reserve(other.m_entries.capacity());
  // A low-rank factor may have all its entries in tiles.
  if (symbolic.offset.back() > 0) std::memcpy(entries, other.entriesOf(0), symbolic.offset.back() * sizeof(Scalar));
  for (Index node = 0; node < sizeOf(pivotedNodes); ++node) copyPivotedNode(other, node);
  isComplete = true;
}

template <class Scalar>
void NodalFactor<Scalar>::copyPivotedNode(const NodalFactor& other, Index node) {
  const PivotedNode<Scalar>& theirs = other.pivotedNodes[node];
  const NodeShape& shape = theirs.matrix.shape;
  PivotedNode<Scalar>& own = startPivoting(node);
  if (shape.own > symbolic.tree.own(node)) {
    own.widen(shape, theirs.matrix.data == other.entriesOf(node));
    std::memcpy(own.matrix.data, theirs.matrix.data, shape.entries() * sizeof(Scalar));
    std::copy_n(theirs.matrix.pivots, shape.own, own.matrix.pivots);
    std::copy_n(theirs.matrix.subdiagonal, shape.own, own.matrix.subdiagonal);
  }
  std::copy_n(theirs.variables, shape.own, own.variables);
  own.matrix.eliminated = theirs.matrix.eliminated;
}

template <class Scalar>
void NodalFactor<Scalar>::prepareMemory(const Executor& executor) const {
  Heap* const heap = Heap::current();
  const std::size_t bytes = symbolic.offset.back() * sizeof(Scalar);
  if (!heap || static_cast<double>(bytes) > cost::kMostPreparedBytes * executor.threads()) return;
  preparePages(hugePagesIn(m_entries.data(), bytes), executor);
  // The diagonal, and the stacks and an element for each thread.
  const Offset workspace = Offset{2} * symbolic.tree.size() + 3 * symbolic.subtrees.stackEntries * executor.threads();
  preparePages(heap->nextPages(std::min(workspace * sizeof(Scalar), bytes)), executor);
}

template <class Scalar>
void NodalFactor<Scalar>::prepare(bool withPivoting, const Executor& executor) {
  const ForkJoin loops(executor);
  const Index size = symbolic.tree.size();
  isComplete = false;
  // With more address space, the factor of a slightly larger pattern can take over the same pages.
  const Offset needed = (symbolic.offset.back() + roomForRoot()) * kParts<Scalar>;
  if (needed > m_entries.capacity()) {
    m_entries.reserve(needed + needed / 8);
    prepareMemory(executor);
  }
  pivoted = withPivoting;
  reordered = false;
  delays = 0;
  widenedEntries = 0;
  ensureLarge(diagonal.pivots, size, loops);
  // The Schur variables keep this value, so that they pass through a solve.
  ensureLarge(diagonal.inverse, size, loops, Scalar(1));
  ensureLarge(diagonal.subdiagonal, pivoted ? size : 0, loops);
  ensureLarge(diagonal.inverseSubdiagonal, pivoted ? size : 0, loops);
  pivotedNodes.resize(pivoted ? symbolic.tree.nodes() : 0);
  ensureLarge(m_nodeDiagonals, pivoted ? Offset{2} * size : 0, loops);
  ensureLarge(m_variables, pivoted ? size : 0, loops);
  m_pivots = (pivoted ? m_nodeDiagonals : diagonal.pivots).data();
}

template <class Scalar>
PivotedNode<Scalar>& NodalFactor<Scalar>::startPivoting(Index node) {
  PivotedNode<Scalar>& result = pivotedNodes[node];
  const Index first = symbolic.tree.first[node];
  result.matrix = analysed(node);
  result.matrix.eliminated = 0;
  result.matrix.subdiagonal = result.matrix.pivots + symbolic.tree.size();
  result.variables = m_variables.data() + first;
  std::iota(result.variables, result.variables + result.matrix.shape.own, first);
  return result;
}

template <class Scalar>
void NodalFactor<Scalar>::gatherDiagonal(const NodalMatrix<Scalar>& matrix, Index first) {
  std::copy_n(matrix.pivots, matrix.eliminated, diagonal.pivots.begin() + first);
  std::copy_n(matrix.subdiagonal, matrix.eliminated, diagonal.subdiagonal.begin() + first);
  invertDiagonal(matrix.pivots, matrix.subdiagonal, matrix.eliminated, form.hermitian, diagonal.inverse.data() + first,
                 diagonal.inverseSubdiagonal.data() + first);
}

template <class Scalar>
void NodalFactor<Scalar>::adoptPivotOrder(const Executor& executor) {
  constexpr Index kNodesPerTask = 1024;
  const AssemblyTree& tree = symbolic.tree;
  const Index interior = tree.schurNode == kNone ? tree.nodes() : tree.schurNode;
  const auto delaysOf = [&](Index node) {
    return pivotedNodes[node].matrix.shape.own - pivotedNodes[node].matrix.eliminated;
  };
  if (executor.countWhere(interior, [&](Index node) { return delaysOf(node) > 0; }) > 0) {
    for (Index node = 0; node < interior; ++node) delays += delaysOf(node);
  }
  if (delays > 0 || executor.countWhere(tree.size(), [&](Index k) { return m_variables[k] != k; }) > 0) renumber();
  executor.forRanges(interior, kNodesPerTask, [&](Index firstNode, Index endNode) {
    for (Index node = firstNode; node < endNode; ++node) gatherDiagonal(pivotedNodes[node].matrix, first(node));
  });
}

template <class Scalar>
void NodalFactor<Scalar>::renumber() {
  const AssemblyTree& tree = symbolic.tree;
  m_order.resize(tree.size());
  m_finalPosition.resize(symbolic.subtrees.solveRows);
  m_first.resize(tree.first.size());
  Index position = 0;
  for (Index node = 0; node < tree.nodes(); ++node) {
    const PivotedNode<Scalar>& done = pivotedNodes[node];
    const Index placed = node == tree.schurNode ? done.matrix.shape.own : done.matrix.eliminated;
    m_first[node] = position;

    for (Index k = 0; k < placed; ++k, ++position) {
      m_order[position] = tree.order[done.variables[k]];
      m_finalPosition[done.variables[k]] = position;
    }
  }
  m_first.back() = position;
  std::iota(m_finalPosition.begin() + position, m_finalPosition.end(), position);

  const auto moved = [this](Index analysedPosition) { return m_finalPosition[analysedPosition]; };
  for (PivotedNode<Scalar>& done : pivotedNodes) {
    std::transform(done.variables, done.variables + done.matrix.shape.own, done.variables, moved);
  }
  m_rows.resize(tree.rowList.size());
  m_targets.resize(tree.rowList.size());
  std::transform(tree.rowList.begin(), tree.rowList.end(), m_rows.begin(), moved);
  std::transform(symbolic.subtrees.targetList.begin(), symbolic.subtrees.targetList.end(), m_targets.begin(), moved);
  reordered = true;
}

DAGCHOL_INSTANTIATE(NodalFactor);

}  // namespace dagchol
