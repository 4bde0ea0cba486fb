// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/nested_dissection.h"

#include <atomic>
#include <cmath>
#include <mutex>
#include <numeric>

#include "graph/large_vector.h"
#include "graph/trunk.h"
#include "ordering/dissection/bisection.h"
#include "ordering/dissection/leaf_ordering.h"

namespace dagchol {
namespace {

/// Bounds the recursion. Halves are even enough that only a degenerate graph gets this deep.
constexpr Index kDeepest = 48;
/// Below this many vertices minimum degree is as good as dissection.
constexpr Index kSmallestDomain = 120;

/// How time is traded for flops. Most flops are in the largest separators, so those get the most care.
struct Strategy {
  /// A domain is dissected if it has more than one in `leaves` of the vertices, or more than `largestLeaf`, or if the
  /// separator that made it has a cubed weight above `cubedWeightPerVertex` for each of the domain's vertices. The last
  /// keeps a solid in dissection for longer than a surface.
  Index leaves;
  Index largestLeaf;
  double cubedWeightPerVertex;
  /// A domain with more than one in `largeDomains` of the vertices gets `trials` searches, and others one.
  Index largeDomains;
  Index trials;
  /// Separators above this depth are always refined by a minimum cut.
  Index flowDepth;
};
constexpr Strategy kQuick{48, 50000, 500, 12, 6, 2};
constexpr Strategy kThorough{512, 500, 50, 100, 8, kDeepest};
/// With fewer unknowns the trials are a large part of the whole job, and half as many are made.
constexpr Index kFewUnknowns = 32000;

Strategy strategyFor(const Graph& graph, const DissectionOptions& options) {
  if (options.thorough) return kThorough;
  const Index unknowns =
      graph.weight.empty() ? graph.size() : std::accumulate(graph.weight.begin(), graph.weight.end(), 0);
  Strategy strategy = kQuick;
  if (unknowns < kFewUnknowns) strategy.trials /= 2;
  return strategy;
}

class Dissection {
 public:
  Dissection(const Graph& graph, const DissectionOptions& options, const Poll& poll, const ForkJoin& loops)
      : m_graph(graph),
        m_strategy(strategyFor(graph, options)),
        m_seed(options.seed),
        m_leafSize(std::clamp(graph.size() / m_strategy.leaves, kSmallestDomain, m_strategy.largestLeaf)),
        m_poll(poll),
        m_loops(loops),
        m_order(graph.size()),
        m_tree{Array<Index>(graph.size(), kNone), Array<Index>(graph.size())},
        m_leafRoot(graph.size(), kNone) {}

  Ordering run(const Array<Index>& componentStart) {
    // The dense vertices keep their places at the end.
    std::iota(m_order.begin() + componentStart.back(), m_order.end(), componentStart.back());
    const Array<Index> start = groupSmallComponents(componentStart);
    m_loops.forEach(sizeOf(start) - 1, [&](Index k) {
      Domain domain;
      domain.vertices.resize(start[k + 1] - start[k]);
      std::iota(domain.vertices.begin(), domain.vertices.end(), start[k]);
      if (domain.size() > m_leafSize) domain.levels.push_back(levelOf(m_graph, start[k], start[k + 1], m_loops));
      dissect(std::move(domain), start[k], 0);
    });
    m_poll();
    std::sort(m_leaves.begin(), m_leaves.end(), [](Branch a, Branch b) { return a.first < b.first; });
    if (m_leafLacksTree) {
      m_tree = eliminationTree(m_graph, m_order, std::move(m_leaves), m_loops);
    } else {
      completeTrunk(m_graph, m_order, m_leafRoot, m_tree, m_loops);
      if (m_graph.size() > kVerticesPerTask) m_tree.branches = std::move(m_leaves);
    }
    return {std::move(m_order), std::move(m_tree), OrderingMethod::NestedDissection};
  }

 private:
  /// Consecutive components share a leaf while they fit into one.
  Array<Index> groupSmallComponents(const Array<Index>& componentStart) const {
    Array<Index> start{0};
    for (Index k = 1; k < sizeOf(componentStart); ++k) {
      const bool isLast = k + 1 == sizeOf(componentStart);
      if (isLast || componentStart[k + 1] - start.back() > m_leafSize) start.push_back(componentStart[k]);
    }
    return start;
  }

  /// Fills the order from `first` on with the left half, the right half and the separator. A domain without levels
  /// is a leaf.
  void dissect(Domain domain, Index first, Index depth) {
    m_poll();
    if (domain.levels.empty()) return placeLeaf(domain.vertices, first);
    const Separator separator = bisect(domain, effortFor(domain, first, depth), m_poll, m_loops);
    if (!separator.splits()) return placeLeaf(domain.vertices, first);

    const auto last = m_order.begin() + first + domain.size();
    const auto middle = last - sizeOf(separator.vertices);
    std::transform(separator.vertices.begin(), separator.vertices.end(), middle,
                   [&](Index vertex) { return domain.vertices[vertex]; });
    std::sort(middle, last);

    std::array<Domain, 2> halves;
    m_loops.forEach(2, [&](Index side) {
      const auto size = static_cast<Index>(std::count(separator.side.begin(), separator.side.end(), side));
      if (depth < kDeepest && deservesDissection(size, separator)) {
        halves[side] = halfOf(domain, separator, static_cast<Side>(side));
      } else {
        halves[side].vertices = verticesOn(domain, separator, static_cast<Side>(side));
      }
    });
    domain = Domain();
    const Index leftSize = halves[kLeft].size();
    m_loops.forEach(2, [&](Index side) { dissect(std::move(halves[side]), first + side * leftSize, depth + 1); });
  }

  BisectionEffort effortFor(const Domain& domain, Index first, Index depth) const {
    BisectionEffort effort;
    if (domain.size() > m_graph.size() / m_strategy.largeDomains) effort.trials = m_strategy.trials;
    effort.alwaysByFlow = depth < m_strategy.flowDepth;
    effort.measureDistances = depth == 0;
    effort.seed = (m_seed << 32) + first + depth;
    return effort;
  }

  bool deservesDissection(Index size, const Separator& separator) const {
    if (size <= kSmallestDomain) return false;
    return size > m_leafSize || std::pow(separator.weight[kSeparator], 3) > m_strategy.cubedWeightPerVertex * size;
  }

  void placeLeaf(const Array<Index>& vertices, Index first) {
    const Ordering leaf = orderLeaf(m_graph, vertices, m_leafRoot, m_poll);
    std::copy(leaf.order.begin(), leaf.order.end(), m_order.begin() + first);
    if (leaf.tree.parent.empty()) m_leafLacksTree = true;
    for (Index k = sizeOf(leaf.tree.parent) - 1; k >= 0; --k) {
      const Index parent = leaf.tree.parent[k];
      m_tree.parent[first + k] = parent == kNone ? kNone : first + parent;
      m_tree.below[first + k] = leaf.tree.below[k];
      m_leafRoot[leaf.order[k]] = parent == kNone ? leaf.order[k] : m_leafRoot[leaf.order[parent]];
    }
    const std::lock_guard<std::mutex> lock(m_leavesMutex);
    if (!vertices.empty()) m_leaves.push_back({first, first + sizeOf(vertices)});
  }

  const Graph& m_graph;
  Strategy m_strategy;
  std::uint64_t m_seed;
  Index m_leafSize;
  const Poll& m_poll;
  const ForkJoin& m_loops;
  // Tasks write only the entries of their own domain's positions and vertices.
  Array<Index> m_order;
  EliminationTree m_tree;
  Array<Index> m_leafRoot;
  std::atomic<bool> m_leafLacksTree{false};
  Branches m_leaves;
  std::mutex m_leavesMutex;
};

}  // namespace

Ordering nestedDissection(const Components& components, const DissectionOptions& options, const Poll& poll,
                          const ForkJoin& loops) {
  Ordering result = Dissection(components.graph, options, poll, loops).run(components.start);
  loops.forRanges(sizeOf(result.order), kVerticesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) result.order[k] = components.original[result.order[k]];
  });
  return result;
}

}  // namespace dagchol
