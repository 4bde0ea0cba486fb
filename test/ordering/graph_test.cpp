// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <set>

#include "graph/merged_graph.h"
#include "graphs.h"

namespace dagchol::test {
namespace {

/// Forms every column of L.
EliminationTree eliminateNaively(const Graph& graph, const Array<Index>& order) {
  const Array<Index> position = inversePermutation(order);
  Array<std::set<Index>> rows(graph.size());
  EliminationTree tree;
  for (Index column = 0; column < graph.size(); ++column) {
    for (const Index neighbour : graph.neighbours(order[column])) rows[column].insert(position[neighbour]);
    rows[column].erase(rows[column].begin(), rows[column].upper_bound(column));
    Index below = 0;
    for (const Index row : rows[column]) below += graph.weightOf(order[row]);
    tree.below.push_back(below);
    tree.parent.push_back(rows[column].empty() ? kNone : *rows[column].begin());
    if (!rows[column].empty()) rows[tree.parent.back()].insert(rows[column].begin(), rows[column].end());
    for (Index own = 1; own <= graph.weightOf(order[column]); ++own) {
      tree.nonZeros += below + own;
      tree.flops += (below + own) * (below + own);
    }
  }
  return tree;
}

/// Unknown u belongs to the mesh's vertex node[u].
Graph unknownsOf(const Graph& mesh, const Array<Index>& node) {
  Edges edges;
  for (Index u = 0; u < sizeOf(node); ++u) {
    const Span<const Index> near = mesh.neighbours(node[u]);
    for (Index v = 0; v < u; ++v) {
      if (node[v] == node[u] || std::count(near.begin(), near.end(), node[v]) > 0) edges.emplace_back(u, v);
    }
  }
  return graphOf(sizeOf(node), edges);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(tree_and_counts_match_a_naive_elimination) {
  std::mt19937 random(1);
  for (const Index size : {0, 1, 2, 7, 40, 150}) {
    for (const auto& [name, graph] : awkwardGraphs(size, size)) {
      Array<Index> order = identityOrder(graph.size());
      std::shuffle(order.begin(), order.end(), random);
      BOOST_TEST(sameTree(eliminationTree(graph, order), eliminateNaively(graph, order)), name << ", " << size);
    }
  }
}

BOOST_AUTO_TEST_CASE(counts_go_beyond_32_bits) {
  const Graph arrow = drawnGraph(66000, 1, [](Index) { return 0; });
  BOOST_TEST(eliminationTree(arrow, identityOrder(66000)).nonZeros == 2178033000);
}

BOOST_AUTO_TEST_CASE(merging_finds_the_nodes_of_a_mesh_and_keeps_the_counts) {
  std::mt19937 random(2);
  const Graph mesh = gridGraph(9, 8);
  for (const bool scattered : {false, true}) {
    Array<Index> node;
    for (Index vertex = 0; vertex < mesh.size(); ++vertex) node.insert(node.end(), 1 + vertex % 4, vertex);
    if (scattered) std::shuffle(node.begin(), node.end(), random);
    Graph graph = unknownsOf(mesh, node);
    for (Index u = 0; scattered && u < graph.size(); u += 2) {
      std::reverse(graph.adjacent.begin() + graph.start[u], graph.adjacent.begin() + graph.start[u + 1]);
    }

    const MergedGraph merged = mergeIndistinguishable(graph, ForkJoin());
    BOOST_TEST_REQUIRE(merged.graph.size() == mesh.size());
    BOOST_TEST(merged.graph.adjacent.size() == mesh.adjacent.size());
    BOOST_TEST_REQUIRE(isPermutation(merged.members, graph.size()));
    BOOST_TEST(eliminationTree(merged.graph, identityOrder(mesh.size())).flops ==
               eliminationTree(graph, merged.members).flops);
  }
}

BOOST_AUTO_TEST_CASE(a_scalar_mesh_is_not_merged) {
  const Graph mesh = gridGraph(30, 30);
  const MergedGraph merged = mergeIndistinguishable(mesh, ForkJoin());
  BOOST_TEST(merged.members.empty());
  BOOST_TEST(merged.graph.adjacent == mesh.adjacent);
}

BOOST_AUTO_TEST_CASE(merging_the_rows_of_a_grid_gives_a_path) {
  const Graph grid = gridGraph(5, 20000);
  Array<Index> row(grid.size());
  for (Index vertex = 0; vertex < grid.size(); ++vertex) row[vertex] = vertex / 5;
  ForkJoin::with(2, [&](const ForkJoin& loops) {
    const MergedGraph merged = mergeGroups(grid, row, 20000, loops);
    const Graph path = gridGraph(20000, 1);
    BOOST_TEST((merged.graph.start == path.start && merged.graph.adjacent == path.adjacent));
    BOOST_TEST((merged.graph.weight == Array<Index>(20000, 5)));
    BOOST_TEST((merged.members == identityOrder(grid.size())));
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
