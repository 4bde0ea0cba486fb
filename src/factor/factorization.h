// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal_factor.h"
#include "factor/pivoting/front.h"
#include "factor/scratch.h"
#include "platform/compiler.h"

namespace dagchol {

/// The memory that the tasks of a factorization use. It is kept, so that a refactorization allocates nothing large.
template <class Scalar>
struct Workspace {
  std::vector<Scratch<Scalar>> scratch;
  Pool<Buffer<RealOf<Scalar>>> elementPool;
  Pool<Buffer<RealOf<Scalar>>> pivotingPool;
  /// The elements of each subtree's roots, while they exist.
  std::vector<Buffer<RealOf<Scalar>>*> elements;
};

/// Thrown when delayed pivots take more room than they were given.
struct TooManyDelays {};

/// What the tasks of one factorization share.
template <class Scalar>
struct Factorization {
  using Real = RealOf<Scalar>;

  NodalFactor<Scalar>& factor;
  const Values<Scalar>& values;
  Workspace<Scalar>& workspace;
  PivotRules<Real> rules;
  bool allowSingular = false;
  Offset memoryLimit = 0;
  Offset mostWidenedEntries = INT64_MAX;
  /// Of a pivot that ends the work, and of one that is merely zero.
  FirstFailure failure{};
  FirstFailure zeroPivot{};

  /// Adds the entries of A in the node's columns [firstCol, endCol) to `dest`, which begins at the row `firstRow`.
  /// Rows below the node's own move down by `widening`.
  void load(Index node, Index firstCol, Index endCol, Index firstRow, const Block<Scalar>& dest, Index widening) const {
    const AssemblyTree& tree = factor.symbolic.tree;
    // In locals, since every store could otherwise change them.
    const Index* const start = factor.symbolic.entries.start.data() + tree.first[node];
    const Index* const other = factor.symbolic.entries.other.data();
    const Index* const source = factor.symbolic.entries.source.data();
    const Scalar* const offDiagonal = values.offDiagonal.data();
    const bool hermitian = factor.form.hermitian;
    const Index own = tree.own(node);
    for (Index col = firstCol; col < endCol; ++col) {
      const Block<Scalar> column = dest.column(col - firstCol);
      const auto inside = [&](Index row) { return static_cast<unsigned>(row) < static_cast<unsigned>(column.rows); };
      if (inside(col - firstRow)) column.add(col - firstRow, 0, values.diagonal[tree.order[tree.first[node] + col]]);
      for (Index e = start[col], end = start[col + 1]; e < end; ++e) {
        const Index row = other[e] + (other[e] >= own ? widening : 0) - firstRow;
        if (inside(row)) column.add(row, 0, valueOf(source[e], offDiagonal, hermitian));
      }
    }
  }

  /// Asks for the values of A in a node's columns, which lie anywhere.
  DAGCHOL_PREFETCHER void prefetch(Index node) const {
    constexpr Index kMostValues = 96;
    const SymbolicFactor& symbolic = factor.symbolic;
    const Index first = symbolic.tree.first[node];
    const Index end = symbolic.tree.first[node + 1];
    for (Index k = first; k < end; ++k) platform::prefetch(&values.diagonal[symbolic.tree.order[k]]);
    const Index* const start = symbolic.entries.start.data();
    for (Index e = start[first]; e < std::min(start[end], start[first] + kMostValues); ++e) {
      const Index source = symbolic.entries.source[e];
      platform::prefetch(&values.offDiagonal[source < 0 ? ~source : source]);
    }
  }

  /// The generated element of a node in a subtree.
  Block<Scalar> element(Index node, const Scratch<Scalar>& scratch) const {
    const SymbolicFactor& symbolic = factor.symbolic;
    const ElementPlace& place = symbolic.subtrees.place[node];
    const Buffer<Real>& store = place.store == ElementPlace::kRoot ? *workspace.elements[symbolic.subtrees.ofNode[node]]
                                                                   : scratch.stacks[place.store];
    const Index size = symbolic.tree.below(node);
    return Block<Scalar>::inColumns(store.data() + place.offset * kParts<Scalar>, size, size, symbolic.shift);
  }
};

}  // namespace dagchol
