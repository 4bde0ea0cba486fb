// SPDX-License-Identifier: MPL-2.0
#include "analysis/blocks/subtrees.h"

#include <array>
#include <cmath>
#include <numeric>

#include "analysis/nodes/node_shape.h"
#include "cost/cost_model.h"
#include "graph/large_vector.h"
#include "kernels/block.h"

namespace dagchol {
namespace {

/// A subtree may have this share of the work, so that many cores finish together, or else this time, which keeps the
/// cost of scheduling out of sight. Its elements may have this many block sizes of rows.
constexpr double kSmallShare = 1.0 / 512;
constexpr double kGrainSeconds = 150e-6;
constexpr Index kElementBlocks = 2;
/// A node is quicker in a subtree than in blocks. So these limits hold instead while an element is a small share of
/// the factor: a thread has several at a time.
constexpr double kLargeShare = 1.0 / 64;
constexpr double kLargeSeconds = 4e-3;
constexpr Index kLargeElementBlocks = 3;
constexpr double kElementShare = 1.0 / 100;
/// A leaf with more rows than this updates its ancestors directly, if no parent would take its element.
constexpr Index kTallLeaf = 64;
/// A node of up to this time is not worth two tasks of its own, if all that they could run beside is as short.
constexpr double kChainNodeSeconds = 50e-6;
/// Thin leaves are grouped up to this share of the work. More have more rows in common, and give fewer tasks.
constexpr double kLargestShareOfLeaves = 1.0 / 128;
/// Subtrees whose targets one task lists.
constexpr Index kSubtreesPerTask = 8;

void placeElements(const AssemblyTree& tree, Index stripHeight, Subtrees& subtrees, Subtree& subtree) {
  const auto entries = [&](Index node) { return Offset{roundUp(tree.below(node), stripHeight)} * tree.below(node); };
  Array<ElementPlace>& place = subtrees.place;
  for (Index node = subtree.endNode - 1; node >= subtree.firstNode; --node) {
    const Index parent = tree.parent[node];
    if (parent != kNone && parent < subtree.endNode) place[node].store = place[parent].store == 0 ? 1 : 0;
  }
  std::array<Offset, 3> used{};
  for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
    if (place[node].store == ElementPlace::kThinLeaf) continue;
    place[node].offset = used[place[node].store];
    used[place[node].store] += entries(node);
    subtrees.stackEntries = std::max({subtrees.stackEntries, used[0], used[1]});
    for (const Index child : tree.children(node)) used[place[child].store] -= entries(child);
  }
  subtree.rootEntries = used[ElementPlace::kRoot];
}

/// The roots' targets are numbered downwards from `end`.
void listTargetsOf(const AssemblyTree& tree, Index stripHeight, const Subtree& subtree, Index end, Subtrees& subtrees) {
  for (Index node = subtree.endNode - 1; node >= subtree.firstNode; --node) {
    Index* const targets = subtrees.targetList.data() + tree.rowStart[node];
    if (subtrees.place[node].store == ElementPlace::kThinLeaf) {
      for (Index k = 0; k < tree.below(node); ++k) targets[k] += subtree.firstLeafTarget;
      continue;
    }
    if (subtrees.place[node].store == ElementPlace::kRoot) {
      end -= tree.below(node);
      std::iota(targets, targets + tree.below(node), end);
      continue;
    }
    const Index parent = tree.parent[node];
    const Index firstBelow = roundUp(tree.own(parent), stripHeight);
    const Index* const relative = tree.relative(node);
    const Index* const inherited = subtrees.targetList.data() + tree.rowStart[parent];
    Index k = tree.below(node);
    for (; k > 0 && relative[k - 1] >= firstBelow; --k) targets[k - 1] = inherited[relative[k - 1] - firstBelow];
    std::copy_n(tree.rows(node), k, targets);
    subtrees.place[node].rowsInParent = k;
  }
}

/// Lists the rows of a subtree's thin leaves, and gives each leaf's rows their places in that list as targets.
/// `placeOf` is kNone for every position, before and after.
void listLeafRows(const AssemblyTree& tree, Subtree& subtree, Subtrees& subtrees, Array<Index>& placeOf) {
  const auto forEachRow = [&](const auto& visit) {
    for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
      if (subtrees.place[node].store != ElementPlace::kThinLeaf) continue;
      if (placeOf.empty()) placeOf.assign(tree.size(), kNone);
      for (Offset k = tree.rowStart[node]; k < tree.rowStart[node + 1]; ++k) visit(tree.rowList[k], k);
    }
  };
  Array<Index>& rows = subtree.leafRows;
  forEachRow([&](Index row, Offset /*k*/) {
    if (std::exchange(placeOf[row], 0) == kNone) rows.push_back(Index{row});
  });
  if (rows.empty()) return;
  std::sort(rows.begin(), rows.end());
  for (Index k = 0; k < sizeOf(rows); ++k) placeOf[rows[k]] = k;
  forEachRow([&](Index row, Offset k) { subtrees.targetList[k] = placeOf[row]; });
  for (const Index row : rows) placeOf[row] = kNone;
}

/// The time of each node with its descendants, and how long a task should be.
struct Times {
  Times(const AssemblyTree& tree, Index blockSize) : ofSubtree(tree.nodes(), 0) {
    for (Index node = 0; node < tree.nodes(); ++node) {
      ofSubtree[node] += cost::nodeSeconds(tree.own(node), tree.below(node));
      entries += tree.own(node) * (tree.own(node) / 2.0 + tree.below(node));
      (tree.parent[node] == kNone ? total : ofSubtree[tree.parent[node]]) += ofSubtree[node];
    }
    // Smaller blocks ask for smaller tasks of every kind.
    scale = std::min(1.0, std::pow(static_cast<double>(blockSize) / kDefaultBlockSize, 1.25));
  }

  double shareOf(double share) const { return std::max(kGrainSeconds * scale, total * share); }

  bool continuesChain(const AssemblyTree& tree, Index node) const {
    double longest = 0;
    for (const Index child : tree.children(node)) longest = std::max(longest, ofSubtree[child]);
    const double added = ofSubtree[node] - longest;
    return added <= kChainNodeSeconds * scale * scale &&
           added <= 3 * cost::nodeSeconds(tree.own(node), tree.below(node));
  }

  Array<double> ofSubtree;
  double total = 0;
  /// Of the factor.
  double entries = 0;
  double scale;
};

Array<char> markTopNodes(const AssemblyTree& tree, const Times& times, Index blockSize, SubtreeKinds kinds) {
  const double small = times.shareOf(kSmallShare);
  const double large = std::clamp(kLargeSeconds * times.scale, small, times.shareOf(kLargeShare));
  const double largeRows = std::min<double>(kLargeElementBlocks * blockSize, std::sqrt(kElementShare * times.entries));
  const auto fitsSubtree = [&](Index node) {
    if (tree.own(node) > blockSize || node == tree.schurNode) return false;
    const bool anyKind = kinds == SubtreeKinds::Any;
    if (anyKind && tree.below(node) <= largeRows && times.ofSubtree[node] <= large) return true;
    return tree.below(node) <= kElementBlocks * blockSize &&
           (times.ofSubtree[node] <= small || (anyKind && times.continuesChain(tree, node)));
  };
  Array<char> top(tree.nodes(), 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (!top[node]) top[node] = !fitsSubtree(node);
    if (top[node] && tree.parent[node] != kNone) top[tree.parent[node]] = 1;
  }
  return top;
}

/// `top` marks the nodes that stay out. A leaf that is left is a subtree if it is thin or if `takesLeaf` says so.
template <class TakesLeaf>
Subtrees group(const AssemblyTree& tree, const Array<char>& top, const Times& times, Index stripHeight,
               SubtreeKinds kinds, const TakesLeaf& takesLeaf) {
  const Index nodes = tree.nodes();
  Subtrees result;
  result.ofNode.assign(nodes, kNone);
  result.place.resize(nodes);
  Index first = 0;
  for (Index node = 0; node < nodes; ++node) {
    if (!top[node] && tree.parent[node] != kNone && !top[tree.parent[node]]) continue;
    const bool isThin =
        kinds == SubtreeKinds::Any && first == node && tree.own(node) <= kNarrowNode && tree.below(node) > 0;
    if (!top[node] && (first < node || isThin || takesLeaf(node))) {
      if (isThin) result.place[node].store = ElementPlace::kThinLeaf;
      const bool joins =
          !result.list.empty() && result.list.back().endNode == first &&
          result.list.back().seconds + times.ofSubtree[node] <= times.shareOf(isThin ? kLargestShareOfLeaves : 0);
      if (!joins) result.list.push_back({first, first, 0, 0});
      result.list.back().endNode = node + 1;
      result.list.back().seconds += times.ofSubtree[node];
      std::fill(result.ofNode.begin() + first, result.ofNode.begin() + node + 1, sizeOf(result.list) - 1);
    }
    first = node + 1;
  }
  for (Subtree& subtree : result.list) placeElements(tree, stripHeight, result, subtree);
  return result;
}

}  // namespace

Subtrees findSubtrees(const AssemblyTree& tree, Index blockSize, Index stripHeight, SubtreeKinds kinds) {
  const Times times(tree, blockSize);
  return group(tree, markTopNodes(tree, times, blockSize, kinds), times, stripHeight, kinds,
               [&](Index leaf) { return tree.below(leaf) <= kTallLeaf; });
}

Subtrees subtreesBeneath(const AssemblyTree& tree, const Array<char>& top, Index stripHeight) {
  return group(tree, top, Times(tree, kDefaultBlockSize), stripHeight, SubtreeKinds::SmallWithElements,
               [](Index /*leaf*/) { return true; });
}

void listTargets(const AssemblyTree& tree, Index stripHeight, Subtrees& subtrees, const ForkJoin& loops) {
  subtrees.targetList.resizeUnset(tree.rowList.size());
  Array<Index> rowsEnd(subtrees.list.size());
  subtrees.solveRows = tree.size();
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (subtrees.ofNode[node] == kNone) {
      std::copy_n(tree.rows(node), tree.below(node), subtrees.targetList.data() + tree.rowStart[node]);
    } else if (subtrees.place[node].store == ElementPlace::kRoot) {
      rowsEnd[subtrees.ofNode[node]] = subtrees.solveRows += tree.below(node);
    }
  }
  const Index count = sizeOf(subtrees.list);
  loops.forRanges(count, std::max(kSubtreesPerTask, ceilDiv(count, 2 * loops.threads())), [&](Index first, Index last) {
    Array<Index> placeOf;
    for (Index k = first; k < last; ++k) listLeafRows(tree, subtrees.list[k], subtrees, placeOf);
  });
  for (Subtree& subtree : subtrees.list) {
    subtree.firstLeafTarget = std::exchange(subtrees.solveRows, subtrees.solveRows + sizeOf(subtree.leafRows));
  }
  loops.forRanges(count, kSubtreesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) listTargetsOf(tree, stripHeight, subtrees.list[k], rowsEnd[k], subtrees);
  });
}

}  // namespace dagchol
