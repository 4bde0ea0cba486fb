// SPDX-License-Identifier: MPL-2.0
#include "analysis/amalgamation.h"

#include <numeric>

#include "analysis/cost_model.h"
#include "analysis/node_shape.h"

namespace dagchol {
namespace {

double arithmeticAndStorage(Index own, Index below, Index stripHeight) {
  const auto pad = [&](Index rows) { return static_cast<double>((rows + stripHeight - 1) & -stripHeight); };
  const double entries = own * (pad(below) + (pad(own) + std::min<double>(pad(own), kDefaultBlockSize)) / 2);
  return cost::kFlop * cost::nodeFlops(own, below) + cost::kEntry * entries;
}

/// Turns links towards the last vertex of a group into that vertex.
void followLinks(std::vector<Index>& link) {
  for (Index k = sizeOf(link) - 1; k >= 0; --k) link[k] = link[link[k]];
}

}  // namespace

Amalgamation amalgamate(const PivotOrder& order, double readiness, Index stripHeight) {
  const EliminationTree& tree = order.ordering.tree;
  const Index size = sizeOf(tree.parent);
  const Index interior = size - order.schurSize;
  const auto weight = [&](Index k) { return order.merged.graph.weightOf(order.ordering.order[k]); };
  const auto canJoinParent = [&](Index k) { return tree.parent[k] != kNone && tree.parent[k] < interior; };

  Amalgamation result;
  result.supernode.resize(size);
  std::vector<Index> own(size, 0);
  for (Index k = 0; k < interior; ++k) {
    own[k] += weight(k);
    const Index parent = tree.parent[k];
    const bool continues = canJoinParent(k) && own[parent] == 0 && tree.below[k] == weight(parent) + tree.below[parent];
    result.supernode[k] = continues ? parent : k;
    if (continues) own[parent] = own[k];
  }
  std::fill(result.supernode.begin() + interior, result.supernode.end(), size - 1);
  followLinks(result.supernode);
  result.node = result.supernode;
  if (readiness <= 0) return result;

  std::vector<Index> firstChild(size, kNone);
  std::vector<Index> nextSibling(size, kNone);
  std::vector<Index> children;
  for (Index k = 0; k < interior; ++k) {
    if (result.supernode[k] != k) continue;
    children.clear();
    for (Index child = firstChild[k]; child != kNone; child = nextSibling[child]) children.push_back(child);
    // The child that shares most rows brings fewest zeros.
    std::sort(children.begin(), children.end(),
              [&](Index a, Index b) { return tree.below[a] != tree.below[b] ? tree.below[a] > tree.below[b] : a > b; });
    double present = children.empty() ? 0 : arithmeticAndStorage(own[k], tree.below[k], stripHeight);
    for (const Index child : children) {
      const double merged = arithmeticAndStorage(own[k] + own[child], tree.below[k], stripHeight);
      const double extra = merged - present - arithmeticAndStorage(own[child], tree.below[child], stripHeight);
      if (extra >= readiness * cost::nodeOverhead(tree.below[child])) continue;
      result.node[child] = k;
      own[k] += own[child];
      present = merged;
    }
    if (!canJoinParent(k)) continue;
    const Index parent = result.supernode[tree.parent[k]];
    nextSibling[k] = firstChild[parent];
    firstChild[parent] = k;
  }
  followLinks(result.node);
  return result;
}

}  // namespace dagchol
