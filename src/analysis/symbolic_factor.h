// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/blocks/block_dag.h"
#include "analysis/blocks/load_map.h"
#include "runtime/fork_join.h"

namespace dagchol {

struct SymbolicOptions {
  /// 0 for the default.
  Index blockSize = 0;
  double amalgamation = 1;
  /// Strips have 2^shift rows.
  int shift = 0;
  SubtreeKinds subtrees = SubtreeKinds::Any;
};

/// All that a factorization in nodal matrices needs to know before it sees a value. Immutable.
struct SymbolicFactor {
  AssemblyTree tree;
  Subtrees subtrees;
  BlockDag dag;
  LoadMap load;
  /// Where each nodal matrix begins, and last the number of stored entries.
  Array<Offset> offset;
  Index blockSize = 0;
  int shift = 0;
  /// The cost model's time on one core.
  double seconds = 0;

  NodeShape shape(Index node) const {
    if (dag.topOfNode[node] != kNone) return dag.tops[dag.topOfNode[node]].shape;
    return {tree.own(node), tree.below(node), blockSize, shift};
  }

  /// Where in [0, 1) a node lies. In postorder it lies beside its descendants, so a range is a connected part of the
  /// tree.
  float homeOf(Index node) const { return static_cast<float>(offset[node]) / static_cast<float>(offset.back()); }

  /// The bytes of the index arrays.
  double bytes() const;
};

SymbolicFactor analyze(const Pattern& pattern, const PivotOrder& order, const SymbolicOptions& options,
                       const ForkJoin& loops);

/// The part of analyze() that follows once the nodes and their rows are known. Of `tree` it reads `order`, `first`,
/// `parent`, `rowStart`, `rowList` and `schurNode`, which must be valid and cover the pattern. `flops`, those of the
/// elimination tree, decide the default block size.
SymbolicFactor analyzeTree(const Pattern& pattern, AssemblyTree tree, double flops, const SymbolicOptions& options,
                           const ForkJoin& loops);

}  // namespace dagchol
