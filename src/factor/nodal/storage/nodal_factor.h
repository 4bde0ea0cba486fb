// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"
#include "factor/form.h"
#include "factor/nodal/storage/nodal_matrix.h"
#include "runtime/executor.h"
#include "support/prefetch.h"

namespace dagchol {

/// A node as threshold pivoting left it.
template <class Scalar>
struct PivotedNode {
  NodalMatrix<Scalar> matrix;
  /// The position of each of its own columns: in the analysed order while it is factorized, then in the final order.
  Index* variables = nullptr;

  /// Room for a node that delayed pivots have widened. It is kept for the next factorization.
  struct Widened {
    Buffer<RealOf<Scalar>> entries;
    Array<Scalar> diagonals;
    Array<Index> variables;
  };
  std::unique_ptr<Widened> widened;

  /// Gives the node a wider shape, with its own variables first. Its entries stay where they are if `inPlace`.
  void widen(const NodeShape& shape, bool inPlace) {
    if (!widened) widened = std::make_unique<Widened>();
    widened->diagonals.resize(Offset{2} * shape.own);
    widened->variables.resize(shape.own);
    std::copy_n(variables, matrix.shape.own, widened->variables.begin());
    variables = widened->variables.data();
    matrix = {inPlace ? matrix.data : widened->entries.reserve(shape.entries() * kParts<Scalar>), shape, 0,
              widened->diagonals.data(), widened->diagonals.data() + shape.own};
  }
};

/// The numeric factor, in nodal matrices.
template <class Scalar>
class NodalFactor {
  std::shared_ptr<const SymbolicFactor> m_analysis;

 public:
  using Real = RealOf<Scalar>;

  NodalFactor(std::shared_ptr<const SymbolicFactor> analysed, const Kernels<Scalar>& backEnd, Form wanted)
      : m_analysis(std::move(analysed)), symbolic(*m_analysis), kernels(backEnd), form(wanted) {}
  NodalFactor(SymbolicFactor analysed, const Kernels<Scalar>& backEnd, Form wanted)
      : NodalFactor(std::make_shared<const SymbolicFactor>(std::move(analysed)), backEnd, wanted) {}
  /// Shares the analysis, and copies the numbers.
  NodalFactor(const NodalFactor& other);
  NodalFactor& operator=(const NodalFactor&) = delete;

  const std::shared_ptr<const SymbolicFactor>& analysis() const { return m_analysis; }
  /// Exchanges the memory of the nodal matrices, which ends the factor.
  void swapEntries(Buffer<Real>& other) {
    std::swap(m_entries, other);
    isComplete = false;
  }
  /// Frees the room that earlier factorizations took for delayed pivots.
  void releaseWidenedNodes() { pivotedNodes.clear(); }

  /// The shape of a node with `own` columns, which delays have made more than the analysis gave it.
  NodeShape widenedShape(Index node, Index own) const {
    NodeShape shape = symbolic.shape(node);
    const bool onePanel = shape.own <= shape.width;
    shape.own = own;
    if (onePanel) shape.width = std::min(shape.firstBelow(), symbolic.blockSize);
    return shape;
  }

  /// Makes room for a factorization, with or without pivoting.
  void prepare(bool withPivoting, const Executor& executor);
  /// After a factorization with pivoting: gathers D and renumbers every row by the order in which pivots were taken.
  void adoptPivotOrder(const Executor& executor);

  Real* entriesOf(Index node) const { return m_entries.data() + symbolic.offset[node] * kParts<Scalar>; }
  /// Asks for the start of a nodal matrix. Small ones are read in too many short runs for the processor to foresee.
  DAGCHOL_PREFETCHER void prefetch(Index node) const {
    constexpr Offset kMostBytes = 128 * kCacheLine;
    prefetchBytes(entriesOf(node),
                  std::min<Offset>(kMostBytes, (symbolic.offset[node + 1] - symbolic.offset[node]) * sizeof(Scalar)));
  }
  /// The rows below its own of a node that has one panel and has not been widened.
  Block<Scalar> rowsBelow(Index node) const {
    const Index own = symbolic.tree.own(node);
    return Block<Scalar>::inStrips(entriesOf(node) + Block<Scalar>::storage(own, own, symbolic.shift),
                                   symbolic.tree.below(node), own, symbolic.shift);
  }

  /// Asks for some of those, and for their numbers.
  DAGCHOL_PREFETCHER void prefetchRowsBelow(Index node, Index first, Index end) const {
    const Block<Scalar> part = rowsBelow(node).rowRange(first, end);
    prefetchBytes(part.data, part.strips() * part.stripStride * Offset{sizeof(Real)});
    platform::prefetch(symbolic.tree.rows(node) + first);
    platform::prefetch(symbolic.tree.rows(node) + end - 1);
  }

  /// The nodal matrix as the analysis laid it out.
  NodalMatrix<Scalar> analysed(Index node) const {
    const NodeShape shape = symbolic.shape(node);
    return {entriesOf(node), shape, node == symbolic.tree.schurNode ? 0 : shape.own,
            m_pivots + symbolic.tree.first[node], nullptr};
  }
  /// Whether a node can grow to `entries` where it is. Only the last, which is a root and often the largest, has room.
  bool canGrowInPlace(Index node, Offset entries) const {
    return node == symbolic.tree.nodes() - 1 &&
           symbolic.offset[node] + entries <= symbolic.offset.back() + roomForRoot();
  }
  /// The analysed nodal matrix, with room for the choices of pivoting.
  PivotedNode<Scalar>& startPivoting(Index node);

  NodalMatrix<Scalar> matrix(Index node) const { return pivoted ? pivotedNodes[node].matrix : analysed(node); }

  // The rest is in the final order, which without pivoting is the analysed one.
  const Array<Index>& order() const { return reordered ? m_order : symbolic.tree.order; }
  Index first(Index node) const { return (reordered ? m_first : symbolic.tree.first)[node]; }
  const Index* rows(Index node) const {
    return (reordered ? m_rows : symbolic.tree.rowList).data() + symbolic.tree.rowStart[node];
  }
  const Index* targets(Index node) const {
    return (reordered ? m_targets : symbolic.subtrees.targetList).data() + symbolic.tree.rowStart[node];
  }
  /// Where the unknown at an analysed position has gone.
  Index finalPosition(Index position) const { return reordered ? m_finalPosition[position] : position; }
  /// The position of a row of the nodal matrix that is not padding.
  Index positionOfRow(Index node, const NodeShape& shape, Index row) const {
    if (row >= shape.own) return rows(node)[row - shape.firstBelow()];
    return pivoted ? pivotedNodes[node].variables[row] : first(node) + row;
  }

  const SymbolicFactor& symbolic;
  const Kernels<Scalar>& kernels;
  const Form form;
  /// The last factorization has succeeded.
  bool isComplete = false;
  bool pivoted = false;
  /// Pivoting has moved a column.
  bool reordered = false;
  Diagonal<Scalar> diagonal;
  Array<PivotedNode<Scalar>> pivotedNodes;
  /// Entries in widened nodes.
  std::atomic<Offset> widenedEntries{0};
  Offset delays = 0;

 private:
  /// Address space for the root to grow into. It takes no memory until delays use it.
  Offset roomForRoot() const {
    return form.withDiagonal ? (symbolic.offset.back() - symbolic.offset.end()[-2]) / 8 : 0;
  }
  /// Faults in the pages of a first factorization.
  void prepareMemory(const Executor& executor) const;
  void copyPivotedNode(const NodalFactor& other, Index node);
  void renumber();
  void gatherDiagonal(const NodalMatrix<Scalar>& matrix, Index first);

  Buffer<Real> m_entries;
  /// D in the analysed order: `diagonal` itself, or m_nodeDiagonals.
  Scalar* m_pivots = nullptr;
  Array<Scalar> m_nodeDiagonals;
  Array<Index> m_variables;
  Array<Index> m_order;
  Array<Index> m_finalPosition;
  Array<Index> m_first;
  Array<Index> m_rows;
  Array<Index> m_targets;
};

}  // namespace dagchol
