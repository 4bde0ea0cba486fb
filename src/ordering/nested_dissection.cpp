// SPDX-License-Identifier: MPL-2.0
#include "ordering/nested_dissection.h"

#include <atomic>
#include <cstdio>
#include <numeric>

#include "ordering/domain.h"
#include "ordering/flow_refinement.h"
#include "ordering/leaf_ordering.h"
#include "ordering/multilevel_separator.h"
#include "ordering/separator_refinement.h"
#include "ordering/separator_tree.h"

namespace dagchol {
namespace {

constexpr Index kDeepest = 48;

/// The component [first, last) without its edges to dense vertices.
Domain domainOf(const Graph& graph, Index first, Index last) {
  Domain domain;
  domain.vertices.resize(last - first);
  std::iota(domain.vertices.begin(), domain.vertices.end(), first);
  Level& level = domain.levels.emplace_back(last - first, graph.start[last] - graph.start[first], false);
  std::uint32_t end = 0;
  for (Index vertex = first; vertex < last; ++vertex) {
    const std::uint32_t begin = end;
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (neighbour < last) level.adjacent[end++] = neighbour - first;
    }
    level.lists[vertex - first] = {begin, end};
    level.totalWeight += level.weight[vertex - first] = graph.weightOf(vertex);
  }
  return domain;
}

class Dissection {
 public:
  Dissection(const Graph& graph, const Poll& poll, const ForkJoin& loops)
      : m_graph(graph),
        m_poll(poll),
        m_loops(loops),
        m_order(graph.size()),
        m_leafRoot(graph.size(), kNone),
        m_leafSize(std::clamp<Index>(graph.size() / TUNE(LD, 48), TUNE(LM, 120), TUNE(LX, 16000))) {
    m_tree.parent.resize(graph.size(), kNone);
    m_tree.below.resize(graph.size());
  }

  Ordering run(const std::vector<Index>& componentStart) {
    std::iota(m_order.begin(), m_order.end(), 0);
    // Small components share a leaf.
    std::vector<Index> start{0};
    for (Index c = 1; c < sizeOf(componentStart); ++c) {
      if (c + 1 == sizeOf(componentStart) || componentStart[c + 1] - start.back() > m_leafSize) {
        start.push_back(componentStart[c]);
      }
    }
    m_loops.forEach(sizeOf(start) - 1,
                    [&](Index k) { dissect(domainOf(m_graph, start[k], start[k + 1]), start[k], 0); });
    if (m_leafLacksTree) {
      m_tree = eliminationTree(m_graph, m_order);
    } else {
      completeTree(m_graph, m_order, m_leafRoot, m_tree);
    }
    return {std::move(m_order), std::move(m_tree), OrderingMethod::NestedDissection};
  }

 private:
  void placeLeaf(const std::vector<Index>& vertices, Index first) {
    m_poll();
    const Ordering leaf = orderLeaf(m_graph, vertices, m_leafRoot, m_poll);
    std::copy(leaf.order.begin(), leaf.order.end(), m_order.begin() + first);
    if (leaf.tree.parent.size() != leaf.order.size()) m_leafLacksTree = true;
    for (Index k = sizeOf(leaf.tree.parent) - 1; k >= 0; --k) {
      const Index parent = leaf.tree.parent[k];
      m_tree.parent[first + k] = parent == kNone ? kNone : first + parent;
      m_tree.below[first + k] = leaf.tree.below[k];
      m_leafRoot[leaf.order[k]] = parent == kNone ? leaf.order[k] : m_leafRoot[leaf.order[parent]];
    }
  }

  Separator findSeparator(Domain& domain, Index first, Index depth) const {
    const Index trials = domain.size() > m_graph.size() / TUNE(TS, 12) ? TUNE(T0, 3) : TUNE(T1, 1);
    const auto refined = [&](Separator separator) {
      SeparatorRefiner(domain.size()).refine(domain.levels[0], separator);
      return separator;
    };
    Separator flat = levelSetSeparator(domain.levels[0], domain.distances);
    if (flat.cost() <= domain.trustedCost) {
      domain.trustedCost = TUNE(TC, 0.85) * flat.cost();
      return refined(std::move(flat));
    }
    if (depth == 0) domain.distances = distancesFromFirstLandmark(domain.levels[0]);
    completeHierarchy(domain.levels, m_poll, m_loops);
    Separator best = multilevelSeparator(domain.levels, trials, first + depth, m_poll, m_loops);
    if (depth == 0 && levelSetSeparator(domain.levels[0], domain.distances).cost() < TUNE(FK, 1.4) * best.cost()) {
      addOtherLandmarks(domain.levels[0], domain.distances, m_poll);
      flat = levelSetSeparator(domain.levels[0], domain.distances);
    }
    const double raw = flat.cost();
    const double ml = best.cost();
    if (raw > TUNE(FD, 1.3) * best.cost())
      domain.distances = {};
    else
      flat = refined(std::move(flat));
    domain.trustedCost = 0;
    if (raw <= TUNE(MD, 1) * best.cost()) {
      domain.trustedCost = TUNE(TC, 0.85) * raw;
      domain.levels.resize(1);
      best = std::move(flat);
    } else {
      if (flat.cost() < best.cost()) best = std::move(flat);
      const double cut = best.weight[kSeparator];
      if (depth < TUNE(FL, 2) || cut * cut * cut > TUNE(FH, 2000) * domain.size())
        refineByFlow(domain.levels[0], best, TUNE(FW, 2));
    }
    if (depth < TUNE(V, 0))
      printf("d%d n%d ml %.0f -> %d %d %d cost %.0f | flat raw %.0f\n", depth, domain.size(), ml, best.weight[0],
             best.weight[1], best.weight[2], best.cost(), raw);
    return best;
  }

  /// Fills the order from `first` on with the left half, the right half and the separator.
  void dissect(Domain domain, Index first, Index depth) {
    if (domain.levels.empty() || depth == kDeepest || (depth == 0 && domain.size() <= m_leafSize))
      return placeLeaf(domain.vertices, first);
    const Separator separator = findSeparator(domain, first, depth);
    if (separator.weight[kLeft] == 0 || separator.weight[kRight] == 0) return placeLeaf(domain.vertices, first);

    const auto left = static_cast<Index>(std::count(separator.side.begin(), separator.side.end(), kLeft));
    const Index both = domain.size() - sizeOf(separator.vertices);
    const std::array<Index, 2> sizes{left, both - left};
    for (Index k = 0; k < sizeOf(separator.vertices); ++k)
      m_order[first + both + k] = domain.vertices[separator.vertices[k]];
    std::sort(m_order.begin() + first + both, m_order.begin() + first + domain.size());

    std::array<Domain, 2> halves;
    m_loops.forEach(2, [&](Index side) {
      const double cut = separator.weight[kSeparator];
      if (sizes[side] > m_leafSize || (sizes[side] > TUNE(LM, 120) && cut * cut * cut > TUNE(LK, 500) * sizes[side])) {
        halves[side] = halfOf(domain, separator, static_cast<Side>(side));
      } else {
        halves[side].vertices = verticesOn(domain, separator, static_cast<Side>(side));
      }
    });
    domain = Domain();
    m_loops.forEach(2, [&](Index side) { dissect(std::move(halves[side]), first + side * left, depth + 1); });
  }

  const Graph& m_graph;
  const Poll& m_poll;
  const ForkJoin& m_loops;
  std::vector<Index> m_order;
  EliminationTree m_tree;
  std::vector<Index> m_leafRoot;
  std::atomic<bool> m_leafLacksTree{false};
  Index m_leafSize;
};

}  // namespace

Ordering nestedDissection(const Components& components, const DissectionOptions&, const Poll& poll,
                          const ForkJoin& loops) {
  Ordering result = Dissection(components.graph, poll, loops).run(components.start);
  for (Index& vertex : result.order) vertex = components.original[vertex];
  return result;
}

}  // namespace dagchol
