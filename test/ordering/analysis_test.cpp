// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <set>

#include "analysis/order/node_graph.h"
#include "hard_patterns.h"
#include "support/executors.h"

namespace dagchol::test {
namespace {

Pattern transposed(const Pattern& lower) {
  const Graph graph = dagchol::graphOf(lower);
  Pattern upper{{0}, {}, lower.hasDiagonal, true};
  for (Index col = 0; col < graph.size(); ++col) {
    for (const Index row : graph.neighbours(col)) {
      if (row < col) upper.row.push_back(row);
    }
    upper.start.push_back(upper.entries());
  }
  return upper;
}

/// Each node's rows are those of its own entries and its children, and every index leads to the row it stands for.
Index faultsOf(const Pattern& pattern, const SymbolicFactor& symbolic) {
  const AssemblyTree& tree = symbolic.tree;
  const Array<Index> position = inversePermutation(tree.order);
  const auto rowAt = [&](Index node, Index local) {
    return local < tree.own(node) ? tree.first[node] + local
                                  : tree.rows(node)[local - symbolic.shape(node).firstBelow()];
  };
  Index faults = 0;
  Array<Index> uses(pattern.entries(), 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    std::set<Index> rows;
    symbolic.load.forEachEntry(tree, node, [&](Index row, Index col, Index source) {
      const Index entry = entryOf(source);
      const Index i = position[pattern.row[entry]];
      const Index j =
          position[std::upper_bound(pattern.start.begin(), pattern.start.end(), entry) - pattern.start.begin() - 1];
      faults += std::min(i, j) != rowAt(node, col) || std::max(i, j) != rowAt(node, row) || (source < 0) != (i < j);
      rows.insert(std::max(i, j));
      ++uses[entry];
    });
    for (const Index child : tree.children(node)) {
      rows.insert(tree.rows(child), tree.rows(child + 1));
      for (Index k = 0; k < tree.below(child); ++k)
        faults += rowAt(node, tree.relative(child)[k]) != tree.rows(child)[k];
    }
    faults += !std::equal(rows.lower_bound(tree.first[node + 1]), rows.end(), tree.rows(node), tree.rows(node + 1));
  }
  return faults + pattern.entries() - static_cast<Index>(std::count(uses.begin(), uses.end(), 1));
}

Array<std::array<Index, 4>> entriesOf(const SymbolicFactor& symbolic) {
  Array<std::array<Index, 4>> entries;
  for (Index node = 0; node < symbolic.tree.nodes(); ++node) {
    symbolic.load.forEachEntry(symbolic.tree, node, [&](Index row, Index col, Index source) {
      entries.push_back({node, row, col, source});
    });
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

bool sameFactor(const SymbolicFactor& a, const SymbolicFactor& b) {
  const auto parts = [](const SymbolicFactor& s) {
    return std::tie(s.tree.order, s.tree.first, s.tree.childList, s.tree.rowList, s.tree.relativeList,
                    s.subtrees.targetList, s.dag.updateStart, s.offset, s.blockSize);
  };
  return parts(a) == parts(b) && entriesOf(a) == entriesOf(b);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(the_symbolic_factor_is_right_and_the_same_on_any_threads) {
  std::mt19937 random(9);
  Builder cameras;
  cameras.vertices(100);
  cameras.randomRows(9000, 3, 100);
  const Graph mesh = triangleMesh(190, random);
  const Pattern blocks = patternOf(graphOf(3 * 9000, inBlocks(gridEdges(100, 90, 1), 9000, 3)));
  for (const Pattern& pattern :
       {patternOf(mesh), patternOf(graphOf(mesh.size(), shuffled(edgesOf(mesh), mesh.size(), random))),
        patternOf(gridGraph(34, 34, 30)), blocks, transposed(blocks), patternOf(cameras.graph())}) {
    PivotOrderRequest request;
    request.ordering.forSequence = true;
    const SymbolicOptions options{0, 1, 2};
    const PivotOrder order = choosePivotOrder(pattern, request, ForkJoin());
    const SymbolicFactor alone = analyze(pattern, order, options, ForkJoin());
    BOOST_TEST(faultsOf(pattern, alone) == 0);
    const auto check = [&](const ForkJoin& loops) {
      BOOST_TEST(sameFactor(analyze(pattern, choosePivotOrder(pattern, request, loops), options, loops), alone));
    };
    ForkJoin::with(2, check);
    check(ForkJoin(ShuffledExecutor(1, 64)));

    AssemblyTree stored = alone.tree;
    stored.childList = stored.childStart = stored.relativeList = {};
    BOOST_TEST(sameFactor(analyzeTree(pattern, stored, order.ordering.tree.flops, options, ForkJoin()), alone));
  }
}

BOOST_AUTO_TEST_CASE(blocks_of_unknowns_load_in_tiles_and_points_leave_no_elements) {
  const auto analyzed = [](const Pattern& pattern, SubtreeKinds kinds) {
    return analyze(pattern, choosePivotOrder(pattern, {}, ForkJoin()), {0, 1, 2, kinds}, ForkJoin());
  };
  const Pattern blocks = patternOf(graphOf(3 * 900, inBlocks(gridEdges(30, 30, 1), 900, 3)));
  // One for each node of the grid, and one for each edge.
  BOOST_TEST(analyzed(blocks, SubtreeKinds::Any).load.tiles.size() == 900U + 2 * 30 * 29);

  Builder builder;
  builder.vertices(300);
  builder.randomRows(9000, 3, 300);
  const Pattern cameras = patternOf(builder.graph());
  const auto thinLeaves = [&](SubtreeKinds kinds) {
    const Array<ElementPlace> places = analyzed(cameras, kinds).subtrees.place;
    return std::count_if(places.begin(), places.end(),
                         [](ElementPlace place) { return place.store == ElementPlace::kThinLeaf; });
  };
  BOOST_TEST(thinLeaves(SubtreeKinds::Any) > 8000);
  BOOST_TEST(thinLeaves(SubtreeKinds::SmallWithElements) == 0);
}

BOOST_AUTO_TEST_CASE(only_indistinguishable_unknowns_are_merged) {
  std::mt19937 random(10);
  constexpr Index kNodes = 80;
  for (Index trial = 0; trial < 40; ++trial) {
    const Index unknowns = 3 + trial % 3;
    Edges edges = inBlocks(gridEdges(10, 8, 1), kNodes, unknowns);
    for (Index k = 0; k < trial / 4; ++k)
      edges.emplace_back(randomBelow(random, kNodes * unknowns), randomBelow(random, kNodes * unknowns));
    const Graph graph = graphOf(kNodes * unknowns, edges);
    const MergedGraph merged =
        mergedGraphOf(trial % 2 == 0 ? patternOf(graph) : transposed(patternOf(graph)), ForkJoin());
    BOOST_TEST_REQUIRE(isPermutation(merged.members, graph.size()));
    BOOST_TEST(merged.graph.size() <= kNodes + 4 * (trial / 4));
    Edges implied;
    for (Index vertex = 0; vertex < merged.graph.size(); ++vertex) {
      const auto join = [&](Index other) {
        for (Index a = merged.memberStart[vertex]; a < merged.memberStart[vertex + 1]; ++a) {
          for (Index b = merged.memberStart[other]; b < merged.memberStart[other + 1]; ++b)
            implied.emplace_back(merged.members[a], merged.members[b]);
        }
      };
      join(vertex);
      for (const Index neighbour : merged.graph.neighbours(vertex)) join(neighbour);
    }
    BOOST_TEST((edgesOf(graphOf(graph.size(), implied)) == edgesOf(graph)), "trial " << trial);
  }
}

BOOST_AUTO_TEST_CASE(stages_are_eliminated_from_both_ends_without_fill) {
  const Pattern stages = patternOf(graphOf(300 * 16, inBlocks(gridEdges(300, 1, 1), 300, 16)));
  const PivotOrder order = choosePivotOrder(stages, {}, ForkJoin());
  BOOST_TEST(order.ordering.tree.nonZeros == stages.size() + stages.entries());
  const AssemblyTree tree = analyze(stages, order, {0, 0, 0}, ForkJoin()).tree;
  const Span<const Index> branches = tree.children(tree.nodes() - 1);
  BOOST_TEST_REQUIRE(branches.size() == 2);
  BOOST_TEST(std::abs(2 * branches[0] - tree.nodes()) < 8);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
