// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"
#include "kernels/block.h"
#include "lowrank/plan/clustering.h"

namespace dagchol {

/// The block DAG of a low-rank factor. Rows are cut at the clusters' edges as columns are, so a *tile* is the part of L
/// between two clusters, and an update takes two whole tiles into one. Immutable.
struct Tiling {
  struct Cluster {
    Index node;
    /// Its positions.
    Index first;
    Index end;
    /// Its diagonal tile, which the others follow from top to bottom.
    Index firstTile;
    Index endTile;

    Index size() const { return end - first; }
  };

  /// The rows that a source has in one cluster.
  struct Part {
    /// A cluster for a tile; a subtree's root for a piece of its element.
    Index source;
    /// The cluster that has those rows.
    Index owner;
    /// Counted among the rows below the source's node; kNone for all of the owner, in the source's own node.
    Index firstRow;
    Index rows;
  };

  /// Parts, with those of each owner listed in the order of their sources.
  struct Parts {
    Array<Part> all;
    Array<Index> ownerStart;
    Array<Index> byOwner;

    const Part& operator[](Index part) const { return all[part]; }
    Span<const Index> of(Index owner) const {
      return {byOwner.data() + ownerStart[owner], byOwner.data() + ownerStart[owner + 1]};
    }
    /// visit(part of `rowOwner`, part of `colOwner`) for each source that has both.
    template <class Visit>
    void forEachPair(Index rowOwner, Index colOwner, const Visit& visit) const {
      const Span<const Index> rows = of(rowOwner);
      const Span<const Index> cols = of(colOwner);
      if (cols.empty()) return;
      // The parts of one source are consecutive, from top to bottom.
      const Index* row = std::lower_bound(rows.begin(), rows.end(), cols[0]);
      for (const Index col : cols) {
        while (row != rows.end() && *row < col) ++row;
        if (row != rows.end() && all[*row].source == all[col].source) visit(*row, col);
      }
    }
  };

  /// The tree in the clustered order, its subtrees, and the map from A. It has room for the subtrees' entries alone.
  std::shared_ptr<const SymbolicFactor> symbolic;
  Array<Cluster> clusters;
  /// Node s has the clusters [firstCluster[s], firstCluster[s + 1]).
  Array<Index> firstCluster;
  /// The diagonal tiles are not listed by owner.
  Parts tiles;
  Parts pieces;
  /// The pieces of subtree s are [firstPiece[s], firstPiece[s + 1]).
  Array<Index> firstPiece;
  /// The position of each unknown.
  Array<Index> position;
  /// What the tiles would have if all were dense, and what the diagonal ones have.
  Offset denseEntries = 0;
  Offset diagonalEntries = 0;

  const AssemblyTree& tree() const { return symbolic->tree; }
  const Subtrees& subtrees() const { return symbolic->subtrees; }
  /// Where in [0, 1) a node lies.
  float homeOf(Index node) const { return static_cast<float>(tree().first[node]) / static_cast<float>(tree().size()); }
  bool isDiagonal(Index tile) const { return tiles[tile].owner == tiles[tile].source; }
  /// The positions of a tile's rows.
  IndexMap rowsOf(const Part& tile) const;
  double bytes() const;
};

/// `analysed` is as for analyzeTree(). Strips have 2^shift rows.
Tiling cutIntoTiles(const Pattern& pattern, const AssemblyTree& analysed, const Clustering& clustering, int shift,
                    const ForkJoin& loops);

}  // namespace dagchol
