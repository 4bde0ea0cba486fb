// SPDX-License-Identifier: MPL-2.0
#include "analysis/nodes/amalgamation.h"

#include <array>
#include <utility>

#include "analysis/nodes/child_order.h"
#include "analysis/nodes/node_shape.h"
#include "cost/cost_model.h"
#include "graph/large_vector.h"
#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// The share of a child's overhead that a merge saves: a narrow node has quicker kernels than the wider one that it
/// joins. More gives fewer nodes and more stored zeros, at much the same speed.
constexpr double kShareSaved = 0.5;

double arithmeticAndStorage(Index own, Index below, Index stripHeight) {
  const auto pad = [&](Index rows) { return static_cast<double>((rows + stripHeight - 1) & -stripHeight); };
  const double entries = own * (pad(below) + (pad(own) + std::min<double>(pad(own), kDefaultBlockSize)) / 2);
  return cost::kFlop * cost::nodeFlops(own, below) + cost::kEntry * entries;
}

/// Merges into a supernode those of its children that the cost model favours.
class Merger {
 public:
  Merger(const Array<Index>& below, double readiness, Index stripHeight, Array<Index>& own, Array<Index>& node)
      : m_below(below.data()),
        m_readiness(readiness),
        m_stripHeight(stripHeight),
        m_own(own.data()),
        m_node(node.data()) {}

  void mergeChildren(Index parent, Index firstChild, const Index* nextSibling) const {
    constexpr Index kFewChildren = 16;
    std::array<Index, kFewChildren> few;
    Index count = 0;
    Index child = firstChild;
    for (; child != kNone && count < kFewChildren; child = nextSibling[child]) few[count++] = child;
    if (child == kNone) return mergeAmong(parent, {few.data(), few.data() + count});
    Array<Index> many(few.begin(), few.end());
    for (; child != kNone; child = nextSibling[child]) many.push_back(child);
    mergeAmong(parent, {many.data(), many.data() + many.size()});
  }

 private:
  void mergeAmong(Index k, Span<Index> children) const {
    // The child that shares most rows brings fewest zeros.
    sortByRows(children, m_below);
    double present = arithmeticAndStorage(m_own[k], m_below[k], m_stripHeight);
    for (const Index child : children) {
      const double merged = arithmeticAndStorage(m_own[k] + m_own[child], m_below[k], m_stripHeight);
      const double extra = merged - present - arithmeticAndStorage(m_own[child], m_below[child], m_stripHeight);
      if (extra >= m_readiness * kShareSaved * cost::nodeOverhead(m_below[child])) continue;
      m_node[child] = k;
      m_own[k] += m_own[child];
      present = merged;
    }
  }

  const Index* m_below;
  double m_readiness;
  Index m_stripHeight;
  Index* m_own;
  Index* m_node;
};

}  // namespace

Amalgamation amalgamate(const PivotOrder& order, double readiness, Index stripHeight, const ForkJoin& loops) {
  const EliminationTree& tree = order.ordering.tree;
  const Index size = sizeOf(tree.parent);
  const Index interior = size - order.schurSize;
  const auto weight = [&](Index k) { return order.merged.graph.weightOf(order.ordering.order[k]); };
  const auto canJoinParent = [&](Index k) { return tree.parent[k] != kNone && tree.parent[k] < interior; };
  const TreeSweep sweep(tree.parent, tree.branches, loops);

  Amalgamation result;
  Array<Index>& supernode = result.supernode;
  Array<Index>& node = result.node;
  Array<Index> own;
  supernode.resizeUnset(size);
  node.resizeUnset(size);
  assignLarge(own, size, loops);
  sweep.upward([&](Index k) {
    own[k] += weight(k);
    const Index parent = tree.parent[k];
    const bool continues = canJoinParent(k) && own[parent] == 0 && tree.below[k] == weight(parent) + tree.below[parent];
    supernode[k] = continues ? parent : k;
    if (continues) own[parent] = own[k];
  });
  std::fill(supernode.begin() + interior, supernode.end(), size - 1);
  const RawArray<Index> firstChild(size);
  sweep.downward([&](Index k) {
    node[k] = supernode[k] = supernode[supernode[k]];
    firstChild[k] = kNone;
  });
  if (readiness <= 0) return result;

  const RawArray<Index> nextSibling(size);
  const Merger merger(tree.below, readiness, stripHeight, own, node);
  sweep.upward([&](Index k) {
    if (supernode[k] != k) return;
    if (firstChild[k] != kNone) merger.mergeChildren(k, firstChild[k], nextSibling.data());
    if (canJoinParent(k)) nextSibling[k] = std::exchange(firstChild[supernode[tree.parent[k]]], k);
  });
  sweep.downward([&](Index k) { node[k] = node[node[k]]; });
  return result;
}

}  // namespace dagchol
