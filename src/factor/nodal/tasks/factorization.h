// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/monitor.h"
#include "factor/nodal/pivoting/front.h"
#include "factor/nodal/storage/nodal_factor.h"
#include "factor/nodal/storage/scratch.h"
#include "factor/nodal/tasks/loading.h"
#include "factor/request.h"

namespace dagchol {

/// The memory that the tasks of a factorization use. It is kept, so that a refactorization allocates nothing large.
template <class Scalar>
struct Workspace {
  Array<Scratch<Scalar>> scratch;
  Pool<Buffer<RealOf<Scalar>>> elementPool;
  Pool<Buffer<RealOf<Scalar>>> pivotingPool;
  /// The elements of each subtree's roots, while they exist.
  Array<Buffer<RealOf<Scalar>>*> elements;
};

/// What the tasks of one factorization share.
template <class Scalar>
struct Factorization {
  using Real = RealOf<Scalar>;

  NodalFactor<Scalar>& factor;
  const Values<Scalar>& values;
  Workspace<Scalar>& workspace;
  PivotRules<Real> rules;
  bool takesZeroPivots = false;
  Offset memoryLimit = 0;
  Offset mostWidenedEntries = INT64_MAX;
  /// Of a pivot that ends the work, and of one that is merely zero.
  FirstFailure failure{};
  FirstFailure zeroPivot{};

  /// Asked now and then within a long task whether to go on. It may be null.
  Progress* progress = nullptr;

  void load(const LoadTarget& target, const Block<Scalar>& dest) const {
    loadValues(factor.symbolic, values, factor.form.hermitian, target, dest);
  }

  /// The generated element of a node in a subtree. It has no rows if the node leaves none.
  Block<Scalar> element(Index node, const Scratch<Scalar>& scratch) const {
    const SymbolicFactor& symbolic = factor.symbolic;
    const ElementPlace& place = symbolic.subtrees.place[node];
    if (symbolic.tree.below(node) == 0 || place.store == ElementPlace::kThinLeaf) return {};
    const Buffer<Real>& store = place.store == ElementPlace::kRoot ? *workspace.elements[symbolic.subtrees.ofNode[node]]
                                                                   : scratch.stacks[place.store];
    const Index size = symbolic.tree.below(node);
    return Block<Scalar>::inColumns(store.data() + place.offset * kParts<Scalar>, size, size, symbolic.shift);
  }
};

}  // namespace dagchol
