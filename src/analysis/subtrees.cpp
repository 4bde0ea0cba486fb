// SPDX-License-Identifier: MPL-2.0
#include "analysis/subtrees.h"

#include <array>
#include <cmath>
#include <numeric>

#include "analysis/cost_model.h"
#include "analysis/node_shape.h"
#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// No subtree has more than this share of the work, so that many cores finish together...
constexpr double kLargestShare = 1.0 / 512;
/// ...unless it is shorter than this, which is what keeps the cost of scheduling out of sight.
constexpr double kGrainSeconds = 150e-6;
/// The most rows of an element, in block sizes. A larger one falls out of the second-level cache.
constexpr Index kElementBlocks = 2;
/// A leaf with more rows than this updates its ancestors directly, if no parent would take its element.
constexpr Index kTallLeaf = 64;
/// Subtrees whose targets one task lists.
constexpr Index kSubtreesPerTask = 8;

void placeElements(const AssemblyTree& tree, Index stripHeight, Subtrees& subtrees, Subtree& subtree) {
  const auto entries = [&](Index node) { return Offset{roundUp(tree.below(node), stripHeight)} * tree.below(node); };
  std::vector<ElementPlace>& place = subtrees.place;
  for (Index node = subtree.endNode - 1; node >= subtree.firstNode; --node) {
    const Index parent = tree.parent[node];
    if (parent != kNone && parent < subtree.endNode) place[node].store = place[parent].store == 0 ? 1 : 0;
  }
  std::array<Offset, 3> used{};
  for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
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
  }
}

}  // namespace

Subtrees findSubtrees(const AssemblyTree& tree, Index blockSize, Index stripHeight) {
  const Index nodes = tree.nodes();
  std::vector<double> seconds(nodes, 0);
  double total = 0;
  for (Index node = 0; node < nodes; ++node) {
    seconds[node] += cost::nodeSeconds(tree.own(node), tree.below(node));
    (tree.parent[node] == kNone ? total : seconds[tree.parent[node]]) += seconds[node];
  }
  // Smaller blocks ask for smaller tasks of every kind.
  const double grain =
      kGrainSeconds * std::min(1.0, std::pow(static_cast<double>(blockSize) / kDefaultBlockSize, 1.25));
  const double longest = std::max(grain, total * kLargestShare);

  std::vector<char> top(nodes, 0);
  for (Index node = 0; node < nodes; ++node) {
    if (seconds[node] > longest || tree.own(node) > blockSize || tree.below(node) > kElementBlocks * blockSize ||
        node == tree.schurNode) {
      top[node] = 1;
    }
    if (top[node] && tree.parent[node] != kNone) top[tree.parent[node]] = 1;
  }

  Subtrees result;
  result.ofNode.assign(nodes, kNone);
  result.place.resize(nodes);
  Index first = 0;
  for (Index node = 0; node < nodes; ++node) {
    if (!top[node] && tree.parent[node] != kNone && !top[tree.parent[node]]) continue;
    if (!top[node] && (first < node || tree.below(node) <= kTallLeaf)) {
      const bool joins = !result.list.empty() && result.list.back().endNode == first &&
                         result.list.back().seconds + seconds[node] <= grain;
      if (!joins) result.list.push_back({first, first, 0, 0});
      result.list.back().endNode = node + 1;
      result.list.back().seconds += seconds[node];
      std::fill(result.ofNode.begin() + first, result.ofNode.begin() + node + 1, sizeOf(result.list) - 1);
    }
    first = node + 1;
  }
  for (Subtree& subtree : result.list) placeElements(tree, stripHeight, result, subtree);
  return result;
}

void listTargets(const AssemblyTree& tree, Index stripHeight, Subtrees& subtrees, const ForkJoin& loops) {
  assignLarge(subtrees.targetList, tree.rowList.size(), loops);
  std::vector<Index> rowsEnd(subtrees.list.size());
  subtrees.solveRows = tree.size();
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (subtrees.ofNode[node] == kNone) {
      std::copy_n(tree.rows(node), tree.below(node), subtrees.targetList.data() + tree.rowStart[node]);
    } else if (subtrees.place[node].store == ElementPlace::kRoot) {
      rowsEnd[subtrees.ofNode[node]] = subtrees.solveRows += tree.below(node);
    }
  }
  loops.forRanges(sizeOf(subtrees.list), kSubtreesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) listTargetsOf(tree, stripHeight, subtrees.list[k], rowsEnd[k], subtrees);
  });
}

}  // namespace dagchol
