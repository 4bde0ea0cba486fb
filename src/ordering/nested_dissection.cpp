// SPDX-License-Identifier: MPL-2.0
#include "ordering/nested_dissection.h"

#include <numeric>
#include <cstdio>

#include "ordering/domain.h"
#include "ordering/leaf_ordering.h"
#include "ordering/multilevel_separator.h"
#include "ordering/separator_refinement.h"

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
      : m_graph(graph), m_poll(poll), m_loops(loops), m_order(graph.size()),
        m_leafSize(std::clamp<Index>(graph.size() / TUNE(LD, 128), TUNE(LM, 120), TUNE(LX, 8000))) {}

  std::vector<Index> run(const std::vector<Index>& componentStart) {
    std::iota(m_order.begin(), m_order.end(), 0);
    // Small components share a leaf.
    std::vector<Index> start{0};
    for (Index c = 1; c < sizeOf(componentStart); ++c) {
      if (c + 1 == sizeOf(componentStart) || componentStart[c + 1] - start.back() > m_leafSize) {
        start.push_back(componentStart[c]);
      }
    }
    m_loops.forEach(sizeOf(start) - 1, [&](Index k) { dissect(domainOf(m_graph, start[k], start[k + 1]), start[k], 0); });
    return std::move(m_order);
  }

 private:
  void placeLeaf(const std::vector<Index>& vertices, Index first) {
    m_poll();
    const std::vector<Index> order = orderLeaf(m_graph, vertices, m_poll);
    std::copy(order.begin(), order.end(), m_order.begin() + first);
  }

  Separator findSeparator(Domain& domain, Index first, Index depth) const {
    const Index trials = domain.size() > m_graph.size() / TUNE(TS, 12) ? TUNE(T0, 4) : TUNE(T1, 2);
    if (depth % Index(TUNE(FR, 100)) == 0) domain.fields = distanceFields(domain.levels[0], TUNE(NF, 5));
    completeHierarchy(domain.levels, m_poll, m_loops);
    Separator best = multilevelSeparator(domain.levels, trials, first + depth, m_poll, m_loops);
    Separator flat = levelSetSeparator(domain.levels[0], domain.fields);
    const double raw = flat.cost();
    if (flat.cost() < TUNE(RF, 1.5) * best.cost()) SeparatorRefiner(domain.size()).refine(domain.levels[0], flat);
    if (depth < TUNE(V, 0)) printf("d%d n%d ml %d %d %d cost %.0f | flat raw %.0f ref %.0f\n", depth, domain.size(), best.weight[0], best.weight[1], best.weight[2], best.cost(), raw, flat.cost());
    return flat.cost() < TUNE(FB, 1) * best.cost() ? flat : best;
  }

  /// Fills the order from `first` on with the left half, the right half and the separator.
  void dissect(Domain domain, Index first, Index depth) {
    if (domain.size() <= m_leafSize || depth == kDeepest) return placeLeaf(domain.vertices, first);
    const Separator separator = findSeparator(domain, first, depth);
    if (separator.weight[kLeft] == 0 || separator.weight[kRight] == 0) return placeLeaf(domain.vertices, first);

    const auto left = static_cast<Index>(std::count(separator.side.begin(), separator.side.end(), kLeft));
    const Index both = domain.size() - sizeOf(separator.vertices);
    const std::array<Index, 2> sizes{left, both - left};
    for (Index k = 0; k < sizeOf(separator.vertices); ++k) m_order[first + both + k] = domain.vertices[separator.vertices[k]];
    std::sort(m_order.begin() + first + both, m_order.begin() + first + domain.size());

    std::array<Domain, 2> halves;
    m_loops.forEach(2, [&](Index side) {
      if (sizes[side] > m_leafSize) {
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
  Index m_leafSize;
};

}  // namespace

Ordering nestedDissection(const Components& components, const Poll& poll, const ForkJoin& loops) {
  Ordering result;
  result.method = OrderingMethod::NestedDissection;
  result.order = Dissection(components.graph, poll, loops).run(components.start);
  result.tree = eliminationTree(components.graph, result.order);
  for (Index& vertex : result.order) vertex = components.original[vertex];
  return result;
}

}  // namespace dagchol
