// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/nodes/assembly_tree.h"
#include "matrix/pattern.h"

namespace dagchol {

/// The columns of the large nodes and their ancestors, cut into *clusters*: compact pieces of a separator. The block of
/// L between two clusters that lie apart has a low numerical rank. All other nodes form subtrees, and stay dense.
struct Clustering {
  /// The analysed position that goes to each position. A column stays in its node.
  Array<Index> from;
  /// The first position of each cluster, ascending. A node has clusters if its first position is among these.
  Array<Index> starts;

  bool operator==(const Clustering& other) const { return from == other.from && starts == other.starts; }
};

/// The most columns of a cluster, for DagOptions::blockSize.
Index clusterSizeFor(int blockSize);

/// `tree` needs its order, nodes, parents and counts of rows.
Clustering findClusters(const Pattern& pattern, const AssemblyTree& tree, Index clusterSize);

}  // namespace dagchol
