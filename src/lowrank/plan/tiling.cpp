// SPDX-License-Identifier: MPL-2.0
#include "lowrank/plan/tiling.h"

#include <numeric>

#include "analysis/order/node_graph.h"
#include "cost/cost_model.h"
#include "graph/large_vector.h"

namespace dagchol {
namespace {

constexpr Index kNodesPerTask = 512;

AssemblyTree inClusteredOrder(const AssemblyTree& analysed, const Array<Index>& from, const ForkJoin& loops) {
  AssemblyTree tree;
  tree.first = analysed.first;
  tree.parent = analysed.parent;
  tree.rowStart = analysed.rowStart;
  generateLarge(tree.order, analysed.size(), loops, [&](Index k) { return analysed.order[from[k]]; });
  const Array<Index> to = inversePermutation(from, loops);
  tree.rowList.resizeUnset(analysed.rowList.size());
  loops.forRanges(tree.nodes(), kNodesPerTask, [&](Index first, Index end) {
    for (Index node = first; node < end; ++node) {
      Index* const rows = tree.rowList.data() + tree.rowStart[node];
      Index* const last =
          std::transform(analysed.rows(node), analysed.rows(node + 1), rows, [&](Index row) { return to[row]; });
      if (!std::is_sorted(rows, last)) std::sort(rows, last);
    }
  });
  listChildren(tree);
  return tree;
}

void listClusters(Tiling& tiling, const AssemblyTree& tree, const Array<Index>& starts) {
  auto next = starts.begin();
  for (Index node = 0; node < tree.nodes(); ++node) {
    tiling.firstCluster.push_back(sizeOf(tiling.clusters));
    const Index end = tree.first[node + 1];
    for (; next != starts.end() && *next < end; ++next)
      tiling.clusters.push_back({node, *next, next + 1 == starts.end() ? end : std::min(next[1], end), 0, 0});
  }
  tiling.firstCluster.push_back(sizeOf(tiling.clusters));
}

void layOutSubtrees(SymbolicFactor& symbolic, const Array<Index>& firstCluster, const ForkJoin& loops) {
  const AssemblyTree& tree = symbolic.tree;
  Array<char> clustered(tree.nodes());
  for (Index node = 0; node < tree.nodes(); ++node) clustered[node] = firstCluster[node] < firstCluster[node + 1];
  symbolic.subtrees = subtreesBeneath(tree, clustered, 1 << symbolic.shift);
  listTargets(tree, 1 << symbolic.shift, symbolic.subtrees, loops);
  symbolic.dag.topOfNode.assign(tree.nodes(), kNone);
  symbolic.offset.assign(tree.nodes() + Offset{1}, 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    symbolic.offset[node + 1] = symbolic.offset[node] + (clustered[node] ? 0 : symbolic.shape(node).entries());
    symbolic.seconds += cost::nodeSeconds(tree.own(node), tree.below(node));
  }
}

/// Cuts the rows below a node at the edges of the clusters.
void appendParts(const Tiling& tiling, Index node, Index source, Array<Tiling::Part>& parts) {
  const Index* const rows = tiling.tree().rows(node);
  const Index* const last = tiling.tree().rows(node + 1);
  for (const Index* row = rows; row != last;) {
    const auto owner = std::partition_point(tiling.clusters.begin(), tiling.clusters.end(),
                                            [&](const Tiling::Cluster& cluster) { return cluster.end <= *row; });
    const Index* const end = std::lower_bound(row, last, owner->end);
    parts.push_back({source, static_cast<Index>(owner - tiling.clusters.begin()), static_cast<Index>(row - rows),
                     static_cast<Index>(end - row)});
    row = end;
  }
}

template <class IsListed>
void listByOwner(Tiling::Parts& parts, Index owners, const IsListed& isListed) {
  Array<Index>& start = parts.ownerStart;
  start.assign(owners + Offset{2}, 0);
  for (Index k = 0; k < sizeOf(parts.all); ++k) start[parts[k].owner + 2] += isListed(k);
  std::partial_sum(start.begin(), start.end(), start.begin());
  parts.byOwner.resize(start.back());
  for (Index k = 0; k < sizeOf(parts.all); ++k) {
    if (isListed(k)) parts.byOwner[start[parts[k].owner + 1]++] = k;
  }
  start.pop_back();
}

void listTiles(Tiling& tiling) {
  Array<Tiling::Part>& tiles = tiling.tiles.all;
  for (Index k = 0; k < sizeOf(tiling.clusters); ++k) {
    Tiling::Cluster& cluster = tiling.clusters[k];
    cluster.firstTile = sizeOf(tiles);
    for (Index owner = k; owner < tiling.firstCluster[cluster.node + 1]; ++owner)
      tiles.push_back({k, owner, kNone, tiling.clusters[owner].size()});
    appendParts(tiling, cluster.node, k, tiles);
    // There is an event for each, and one for each node and subtree.
    if (tiles.size() > INT32_MAX / 2) throw std::bad_alloc();
    cluster.endTile = sizeOf(tiles);
    const Index rows = tiling.tree().first[cluster.node + 1] - cluster.first + tiling.tree().below(cluster.node);
    tiling.denseEntries += Offset{cluster.size()} * rows;
    tiling.diagonalEntries += Offset{cluster.size()} * cluster.size();
  }
  listByOwner(tiling.tiles, sizeOf(tiling.clusters), [&](Index tile) { return !tiling.isDiagonal(tile); });
}

void listPieces(Tiling& tiling) {
  const Subtrees& subtrees = tiling.subtrees();
  for (const Subtree& subtree : subtrees.list) {
    tiling.firstPiece.push_back(sizeOf(tiling.pieces.all));
    for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
      if (subtrees.place[node].store == ElementPlace::kRoot) appendParts(tiling, node, node, tiling.pieces.all);
    }
  }
  tiling.firstPiece.push_back(sizeOf(tiling.pieces.all));
  listByOwner(tiling.pieces, sizeOf(tiling.clusters), [](Index /*piece*/) { return true; });
}

}  // namespace

IndexMap Tiling::rowsOf(const Part& tile) const {
  if (tile.firstRow == kNone) return consecutiveRows(clusters[tile.owner].first, tile.rows);
  return {tree().rows(clusters[tile.source].node) + tile.firstRow, tile.rows};
}

double Tiling::bytes() const {
  const std::size_t parts = (tiles.all.size() + pieces.all.size()) * (sizeof(Part) + sizeof(Index));
  return symbolic->bytes() + static_cast<double>(parts + position.size() * sizeof(Index));
}

Tiling cutIntoTiles(const Pattern& pattern, const AssemblyTree& analysed, const Clustering& clustering, int shift,
                    const ForkJoin& loops) {
  const auto symbolic = std::make_shared<SymbolicFactor>();
  symbolic->tree = inClusteredOrder(analysed, clustering.from, loops);
  symbolic->shift = shift;
  symbolic->blockSize = kMaxBlockSize;
  symbolic->load = mapIntoNodes(pattern, findRuns(pattern, loops), symbolic->tree, 1 << shift, loops);
  Tiling tiling;
  listClusters(tiling, symbolic->tree, clustering.starts);
  layOutSubtrees(*symbolic, tiling.firstCluster, loops);
  tiling.symbolic = symbolic;
  listTiles(tiling);
  listPieces(tiling);
  tiling.position = inversePermutation(symbolic->tree.order, loops);
  return tiling;
}

}  // namespace dagchol
