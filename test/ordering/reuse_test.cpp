// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <functional>

#include "ordering/reuse/successors.h"
#include "patterns.h"

namespace dagchol::test {
namespace {

/// Analyses one pattern after another, as a solver does.
class Sequence {
 public:
  Sequence(const Graph& first, const PivotOrderRequest& request, bool keepsNodes)
      : m_request(request), m_keepsNodes(keepsNodes) {
    m_request.ordering.forSequence = true;
    m_pattern = patternOf(first);
    keep(choosePivotOrder(m_pattern, m_request, ForkJoin()));
  }

  /// Returns whether the order was reused.
  bool step(const Graph& graph) {
    const PreviousOrder previous =
        m_keepsNodes ? PreviousOrder{&m_pattern, &m_nodes.order, &m_nodes.first, &m_nodes.parent, m_history}
                     : PreviousOrder{&m_pattern, &m_order, nullptr, nullptr, m_history};
    PivotOrderRequest request = m_request;
    request.previous = &previous;
    Pattern pattern = patternOf(graph);
    const PivotOrder order = choosePivotOrder(pattern, request, ForkJoin());
    m_pattern = std::move(pattern);
    keep(order);
    BOOST_TEST_REQUIRE(isPermutation(m_order, graph.size()));
    m_flops = eliminationTree(graph, m_order).flops;
    BOOST_TEST(order.ordering.tree.flops == m_flops);
    return order.reused;
  }

  double flopsOverFresh() const {
    return m_flops / choosePivotOrder(m_pattern, m_request, ForkJoin()).ordering.tree.flops;
  }
  const Array<Index>& order() const { return m_order; }

 private:
  void keep(const PivotOrder& order) {
    m_history = order.history;
    m_order = order.unknowns();
    if (m_keepsNodes) m_nodes = analyze(m_pattern, order, {}, ForkJoin()).tree;
  }

  PivotOrderRequest m_request;
  bool m_keepsNodes;
  Pattern m_pattern;
  AssemblyTree m_nodes;
  Array<Index> m_order;
  OrderHistory m_history;
  double m_flops = 0;
};

constexpr Index kSide = 80;
constexpr Index kNodes = kSide * kSide;

void checkSteps(Index steps, Index mostFresh, bool keepsNodes, const std::function<Graph()>& next) {
  Sequence sequence(next(), {}, keepsNodes);
  Index fresh = 0;
  for (Index step = 1; step <= steps; ++step) {
    fresh += !sequence.step(next());
    if (step % 10 == 0)
      BOOST_TEST(sequence.flopsOverFresh() <= 1.2, "step " << step << ": " << sequence.flopsOverFresh());
  }
  BOOST_TEST(fresh <= mostFresh);
}

/// Removes a few vertices, and adds a few anywhere in the numbering, each beside an old one.
Graph edited(const Graph& graph, std::mt19937& random, Array<Index>& successor) {
  Array<Index> change(graph.size() + 1, 0);
  for (Index k = 0; k < 6; ++k) change[randomBelow(random, graph.size())] = k < 3 ? -1 : 1 + k % 2;
  change.back() = randomBelow(random, 2);
  successor.assign(graph.size() + 1, kNone);
  Array<Index> added;
  Index size = 0;
  for (Index vertex = 0; vertex <= graph.size(); ++vertex) {
    for (Index k = 0; k < change[vertex]; ++k) added.push_back(size++);
    if (change[vertex] >= 0 && vertex < graph.size()) successor[vertex] = size++;
  }
  successor.pop_back();
  Edges edges;
  const auto join = [&](Index from, Index to) {
    if (from != kNone && to != kNone) edges.emplace_back(from, to);
  };
  for (const auto& [from, to] : edgesOf(graph)) join(successor[from], successor[to]);
  for (const Index vertex : added) {
    for (const Index old : graph.neighbours(randomBelow(random, graph.size()))) join(vertex, successor[old]);
  }
  return graphOf(size, edges);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(contacts_that_come_and_go_seldom_need_a_fresh_order) {
  std::mt19937 random(11);
  const Edges mesh = edgesOf(triangleMesh(kSide, random));
  const auto withContacts = [&](Index count) {
    Edges edges = mesh;
    for (Index k = 0; k < count; ++k) edges.emplace_back(randomBelow(random, kNodes), randomBelow(random, kNodes));
    return edges;
  };
  checkSteps(100, 10, true, [&] { return graphOf(kNodes, withContacts(12)); });
  checkSteps(10, 2, false, [&] { return graphOf(2 * kNodes, inBlocks(withContacts(12), kNodes, 2)); });
}

BOOST_AUTO_TEST_CASE(contacts_that_pile_up_stay_near_a_fresh_order) {
  std::mt19937 random(12);
  Edges edges = edgesOf(triangleMesh(kSide, random));
  checkSteps(100, 15, true, [&] {
    for (Index k = 0; k < 10; ++k) {
      const Index from = randomBelow(random, kNodes);
      edges.emplace_back(from, (from + randomBelow(random, 5) * kSide + randomBelow(random, 5)) % kNodes);
    }
    return graphOf(kNodes, edges);
  });
}

BOOST_AUTO_TEST_CASE(unknowns_may_be_added_and_removed_anywhere) {
  std::mt19937 random(13);
  const Graph mesh = triangleMesh(kSide, random);
  for (Graph graph : {gridGraph(kSide, kSide), graphOf(kNodes, shuffled(edgesOf(mesh), kNodes, random))}) {
    Array<Index> successor;
    const std::optional<Array<Index>> guess = findSuccessors(graph, edited(graph, random, successor));
    BOOST_TEST_REQUIRE(guess.has_value());
    BOOST_TEST(std::inner_product(guess->begin(), guess->end(), successor.begin(), 0, std::plus<>(),
                                  std::not_equal_to<>()) < 20);
    checkSteps(40, 8, true, [&] { return graph = edited(graph, random, successor); });
  }
}

BOOST_AUTO_TEST_CASE(a_pattern_that_has_changed_much_is_ordered_afresh) {
  std::mt19937 random(14);
  const Edges grid = gridEdges(kSide, kSide, 1);
  for (const Graph& next : {graphOf(kNodes, shuffled(grid, kNodes, random)), gridGraph(kNodes, 1),
                            gridGraph(20, 20, 12), graphOf(200, {})}) {
    Sequence sequence(graphOf(kNodes, grid), {}, true);
    BOOST_TEST(!sequence.step(next));
    BOOST_TEST(sequence.flopsOverFresh() <= 1);
  }
}

BOOST_AUTO_TEST_CASE(a_reused_order_keeps_the_schur_variables_last) {
  const Array<Index> schur{7, 3000, 12};
  PivotOrderRequest request;
  request.schur = &schur;
  Edges edges = gridEdges(kSide, kSide, 1);
  Sequence sequence(graphOf(kNodes, edges), request, true);
  edges.emplace_back(100, 6000);
  BOOST_TEST(sequence.step(graphOf(kNodes, edges)));
  BOOST_TEST(std::equal(schur.rbegin(), schur.rend(), sequence.order().rbegin()));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
