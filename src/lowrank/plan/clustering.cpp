// SPDX-License-Identifier: MPL-2.0
// The ordering has dissected the domain beside each separator, and that dissection cuts the separator too. So each of
// its unknowns is tied to a nearby leaf of the tree, and the clusters are those of the leaves' common ancestors. The
// rows of a descendant then fill few clusters.
#include "lowrank/plan/clustering.h"

#include <numeric>

#include "support/test_hooks.h"

namespace dagchol {
namespace {

/// Larger clusters compress better, until a block and its residual leave the second-level cache.
constexpr Index kClusterSize = 192;
constexpr Index kClusterSizeInTests = 6;
/// As shares of the cluster size, the most columns and rows of a node in a subtree. Larger subtrees are quicker, and
/// leave less to compress.
constexpr double kSubtreeColumns = 0.5;
constexpr double kSubtreeRows = 2.5;
/// A leaf with more rows than this for each column would leave an element that is far larger than itself.
constexpr Index kTallLeaf = 16;
/// Neither part of a cut has less than this share. Less follows the tree more closely, and gives thinner blocks.
constexpr double kLeastPart = 0.25;

Array<char> markClustered(const AssemblyTree& tree, Index clusterSize) {
  Array<char> marked(tree.nodes(), 0);
  Array<char> isLeaf(tree.nodes(), 1);
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (tree.own(node) > kSubtreeColumns * clusterSize || tree.below(node) > kSubtreeRows * clusterSize)
      marked[node] = 1;
    if (const Index parent = tree.parent[node]; parent != kNone)
      marked[parent] = static_cast<char>(marked[parent] | marked[node]), isLeaf[parent] = 0;
  }
  for (Index node = 0; node < tree.nodes(); ++node) {
    const Index parent = tree.parent[node];
    if (isLeaf[node] && parent != kNone && marked[parent] && tree.below(node) > kTallLeaf * tree.own(node))
      marked[node] = 1;
  }
  return marked;
}

/// For each position, the one at which steps to the earliest neighbour end. Indistinguishable unknowns get the same.
Array<Index> nearbyLeaves(const Pattern& pattern, const AssemblyTree& tree) {
  const Array<Index> position = inversePermutation(tree.order);
  Array<Index> earliest = position;
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index row = pattern.row[e];
      earliest[col] = std::min(earliest[col], position[row]);
      earliest[row] = std::min(earliest[row], position[col]);
    }
  }
  Array<Index> leaf(tree.size());
  for (Index k = 0; k < tree.size(); ++k) leaf[k] = earliest[tree.order[k]] == k ? k : leaf[earliest[tree.order[k]]];
  return leaf;
}

/// Cuts columns that are sorted by their leaves, where the tree parts those highest up.
class Cutter {
 public:
  Cutter(const AssemblyTree& tree, Index clusterSize, Array<Index>& starts)
      : m_tree(tree), m_clusterSize(clusterSize), m_starts(starts), m_depth(tree.nodes(), 1) {
    for (Index node = tree.nodes() - 1; node >= 0; --node) {
      if (tree.parent[node] != kNone) m_depth[node] += m_depth[tree.parent[node]];
    }
  }

  void cutNode(Index node, const Array<Index>& from, const Array<Index>& leaf) {
    m_first = m_tree.first[node];
    m_parting.assign(m_tree.own(node), INT32_MAX);
    for (Index k = 1; k < m_tree.own(node); ++k) {
      const Index before = leaf[from[m_first + k - 1]];
      const Index after = leaf[from[m_first + k]];
      if (before == after) continue;
      Index ancestor = m_tree.nodeOf(before);
      while (ancestor != kNone && m_tree.first[ancestor + 1] <= after) ancestor = m_tree.parent[ancestor];
      m_parting[k] = ancestor == kNone ? 0 : m_depth[ancestor];
    }
    cut(0, m_tree.own(node));
  }

 private:
  void cut(Index first, Index end) {
    if (end - first <= m_clusterSize) return m_starts.push_back(m_first + first);
    const auto margin = std::max(1, static_cast<Index>(kLeastPart * (end - first)));
    const auto merit = [&](Index k) { return std::pair(m_parting[k], std::abs(2 * k - first - end)); };
    Index best = first + margin;
    for (Index k = best; k <= end - margin; ++k) best = merit(k) < merit(best) ? k : best;
    cut(first, best);
    cut(best, end);
  }

  const AssemblyTree& m_tree;
  Index m_clusterSize;
  Array<Index>& m_starts;
  Array<Index> m_depth;
  /// Of the present node: its first position, and the depth at which each column's leaf parts from the one before.
  Index m_first = 0;
  Array<Index> m_parting;
};

}  // namespace

Index clusterSizeFor(int blockSize) {
  return blockSize > 0 ? blockSize : testHooks().lowThresholds ? kClusterSizeInTests : kClusterSize;
}

Clustering findClusters(const Pattern& pattern, const AssemblyTree& tree, Index clusterSize) {
  const Array<char> marked = markClustered(tree, clusterSize);
  const Array<Index> leaf = nearbyLeaves(pattern, tree);
  Clustering result{Array<Index>(tree.size()), {}};
  std::iota(result.from.begin(), result.from.end(), 0);
  Cutter cutter(tree, clusterSize, result.starts);
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (!marked[node]) continue;
    if (tree.own(node) <= clusterSize) {
      result.starts.push_back(Index{tree.first[node]});
      continue;
    }
    std::sort(result.from.begin() + tree.first[node], result.from.begin() + tree.first[node + 1],
              [&](Index a, Index b) { return std::pair(leaf[a], a) < std::pair(leaf[b], b); });
    cutter.cutNode(node, result.from, leaf);
  }
  return result;
}

}  // namespace dagchol
