// SPDX-License-Identifier: MPL-2.0
#include <atomic>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <stdexcept>

#include "graphs.h"
#include "ordering/dissection/box.h"

namespace dagchol::test {
namespace {

using Method = OrderingMethod;

void checkOrdering(const std::string& name, const Graph& graph, const OrderingRequest& request) {
  BOOST_TEST_CONTEXT(name << ", " << graph.size() << " vertices, method " << static_cast<int>(request.method)) {
    const Ordering result = orderBy(graph, request);
    BOOST_TEST_REQUIRE(isPermutation(result.order, graph.size()));
    BOOST_TEST(sameTree(result.tree, eliminationTree(graph, result.order)));
    BOOST_TEST((request.method == Method::Auto ? result.method != Method::Auto : result.method == request.method));
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(every_method_gives_a_permutation_and_its_tree) {
  for (const Index size : {0, 1, 2, 3, 10, 64, 65, 128, 129, 400, 1500}) {
    for (const auto& [name, graph] : awkwardGraphs(size, size)) {
      for (const Method method :
           {Method::Auto, Method::Natural, Method::MinimumDegree, Method::NestedDissection, Method::Metis}) {
        checkOrdering(name, graph, {method});
      }
      if (size <= 400) checkOrdering(name, graph, {Method::Auto, true});
    }
  }
}

BOOST_AUTO_TEST_CASE(the_order_is_the_same_for_every_thread_count) {
  std::mt19937 random(3);
  auto graphs = awkwardGraphs(1200, 4);
  graphs.emplace_back("large mesh", triangleMesh(230, random));
  graphs.emplace_back("cube", gridGraph(20, 20, 20));
  for (const auto& [name, graph] : graphs) {
    const Ordering alone = orderBy(graph, {Method::NestedDissection});
    for (const int threads : {2, 8}) {
      const Ordering shared = orderBy(graph, {Method::NestedDissection}, threads);
      BOOST_TEST((shared.order == alone.order && sameTree(shared.tree, alone.tree)), name << ", " << threads);
    }
  }
}

BOOST_AUTO_TEST_CASE(an_order_without_fill_is_kept) {
  for (const Graph& graph : {graphOf(500, {}), gridGraph(500, 1), cliqueGraph(60)}) {
    const Ordering result = orderBy(graph, {});
    BOOST_TEST((result.method == Method::Natural));
    BOOST_TEST(result.order == identityOrder(graph.size()));
  }
}

BOOST_AUTO_TEST_CASE(a_long_strip_is_ordered_as_a_band_however_it_is_numbered) {
  for (const Graph& graph : {gridGraph(4, 3000), gridGraph(3000, 4)}) {
    const Ordering result = orderBy(graph, {});
    BOOST_TEST(*std::max_element(result.tree.below.begin(), result.tree.below.end()) <= 5);
    BOOST_TEST(result.order.back() == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_tree_is_ordered_without_fill) {
  std::mt19937 random(5);
  const Graph tree = drawnGraph(5000, 1, [&](Index vertex) { return randomBelow(random, std::max(vertex, 1)); });
  BOOST_TEST(orderBy(tree, {}).tree.nonZeros == 2 * 5000 - 1);
}

BOOST_AUTO_TEST_CASE(dense_rows_come_last) {
  Edges edges = gridEdges(40, 40, 1);
  for (Index vertex = 0; vertex < 1600; ++vertex) edges.emplace_back(vertex, 7);
  for (const Method method : {Method::MinimumDegree, Method::NestedDissection}) {
    BOOST_TEST(orderBy(graphOf(1600, edges), {method}).order.back() == 7);
  }
}

BOOST_AUTO_TEST_CASE(heavy_vertices_stay_out_of_the_fill) {
  // In a ring of alternating weights, eliminating the heavy vertices first joins only light ones.
  for (const Index size : {20, 2000}) {
    Graph ring = drawnGraph(size, 1, [&](Index vertex) { return (vertex + 1) % size; });
    for (Index vertex = 0; vertex < size; ++vertex) ring.weight.push_back(vertex % 2 == 0 ? 1 : 10);
    const Array<Index> below = orderBy(ring, {}).tree.below;
    BOOST_TEST(*std::max_element(below.begin(), below.end() - 2) <= 11);
  }
}

BOOST_AUTO_TEST_CASE(fill_on_a_square_grid_is_below_georges_bound) {
  const double side = 127;
  const Graph grid = gridGraph(127, 127);
  for (const Method method : {Method::MinimumDegree, Method::NestedDissection}) {
    // Half of the leading terms for dissection along the grid lines.
    const EliminationTree tree = orderBy(grid, {method}).tree;
    BOOST_TEST(tree.nonZeros < 0.5 * 7.75 * side * side * std::log2(side));
    BOOST_TEST(tree.flops < 829.0 / 42 * side * side * side);
  }
}

BOOST_AUTO_TEST_CASE(dissection_is_about_as_good_as_metis) {
  std::mt19937 random(6);
  for (const Graph& graph : {gridGraph(150, 100), gridGraph(22, 22, 22), triangleMesh(120, random)}) {
    BOOST_TEST(orderBy(graph, {Method::NestedDissection}).tree.flops <
               1.15 * orderBy(graph, {Method::Metis}).tree.flops);
  }
}

BOOST_AUTO_TEST_CASE(the_automatic_choice_follows_the_flops) {
  BOOST_TEST((orderBy(gridGraph(40, 40), {}).method == Method::MinimumDegree));
  BOOST_TEST((orderBy(gridGraph(4, 10000), {}).method == Method::MinimumDegree));
  BOOST_TEST((orderBy(gridGraph(26, 26, 26), {}).method == Method::NestedDissection));
}

BOOST_AUTO_TEST_CASE(a_box_is_cut_along_its_diagonals) {
  std::mt19937 random(15);
  for (const auto& [width, height, depth] : {std::array{150, 90, 1}, {141, 140, 1}, {20, 21, 41}, {32, 25, 18}}) {
    const Index size = width * height * depth;
    Edges edges = gridEdges(width, height, depth);
    for (Index k = 0; k < 20; ++k) edges.erase(edges.begin() + randomBelow(random, sizeOf(edges)));
    const Graph box = graphOf(size, edges);
    BOOST_TEST(recogniseBox(box, ForkJoin()).has_value());
    const Ordering result = orderBy(box, {}, 2);
    BOOST_TEST_REQUIRE(isPermutation(result.order, size));
    BOOST_TEST(sameTree(result.tree, eliminationTree(box, result.order)));
    BOOST_TEST(result.order == orderBy(box, {}).order);
    BOOST_TEST(result.tree.flops < orderBy(box, {Method::Metis}).tree.flops);
  }
}

BOOST_AUTO_TEST_CASE(only_a_box_is_taken_for_one) {
  Edges shortcut = gridEdges(100, 100, 1);
  shortcut.emplace_back(1, 9998);
  Edges wrapped = gridEdges(100, 100, 1);
  wrapped.emplace_back(199, 200);
  for (const Graph& graph : {graphOf(10000, shortcut), graphOf(10000, wrapped), gridGraph(20, 1000)}) {
    BOOST_TEST(!recogniseBox(graph, ForkJoin()).has_value());
  }
}

BOOST_AUTO_TEST_CASE(many_factorizations_buy_the_best_order) {
  const Graph graph = gridGraph(12, 12, 12);
  const double best = orderBy(graph, {Method::Auto, true}).tree.flops;
  for (const Method method : {Method::MinimumDegree, Method::NestedDissection, Method::Metis}) {
    BOOST_TEST(best <= 1.02 * orderBy(graph, {method}).tree.flops);
  }
}

BOOST_AUTO_TEST_CASE(trefethens_matrix_gets_a_small_factor) {
  Edges edges;
  for (Index distance = 1; distance < 20000; distance *= 2) {
    for (Index vertex = distance; vertex < 20000; ++vertex) edges.emplace_back(vertex, vertex - distance);
  }
  const EliminationTree tree = orderBy(graphOf(20000, edges), {}, 2).tree;
  BOOST_TEST(tree.nonZeros <= 95200000);
  BOOST_TEST(tree.flops <= 684e9);
}

BOOST_AUTO_TEST_CASE(a_throwing_poll_abandons_the_work) {
  const Graph graph = gridGraph(25, 25, 25);
  for (const Method method : {Method::MinimumDegree, Method::NestedDissection, Method::Metis}) {
    std::atomic<int> allowed{method == Method::NestedDissection ? 20 : 0};
    const auto poll = [](void* context) {
      if (--*static_cast<std::atomic<int>*>(context) < 0) throw std::runtime_error("cancelled");
    };
    BOOST_CHECK_THROW(orderBy(graph, {method, false, 1, poll, &allowed}, 2), std::runtime_error);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
