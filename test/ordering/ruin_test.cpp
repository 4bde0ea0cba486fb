// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "amd.h"
#include "analysis/order/empty_diagonals.h"
#include "hard_patterns.h"
#include "ordering/metis_ordering.h"

namespace dagchol::test {
namespace {

/// Counted apart from the analysis, on the graph of the single unknowns.
double flopsOf(const Graph& graph, const Pattern& pattern, const PivotOrderRequest& request) {
  const PivotOrder order = choosePivotOrder(pattern, request, ForkJoin());
  BOOST_TEST_REQUIRE(isPermutation(order.unknowns(), graph.size()));
  const double flops = eliminationTree(graph, order.unknowns()).flops;
  if (!request.partner) BOOST_TEST(order.ordering.tree.flops == flops);
  return order.ordering.tree.flops;
}

/// Each constraint with its last variable that is still free.
Array<Index> greedyPartners(const Graph& graph, Index firstEmpty) {
  Array<Index> partner(graph.size(), kNone);
  for (Index constraint = firstEmpty; constraint < graph.size(); ++constraint) {
    Index chosen = kNone;
    for (const Index variable : graph.neighbours(constraint)) chosen = partner[variable] == kNone ? variable : chosen;
    partner[constraint] = chosen;
    if (chosen != kNone) partner[chosen] = constraint;
  }
  return partner;
}

/// The least magnitude of a pivot of [I B^T; B 0], where each variable has 1 in its first constraint and -1 in others.
double smallestPivot(const Graph& graph, Index firstEmpty, const Array<Index>& order) {
  const Index size = graph.size();
  const Array<Index> position = inversePermutation(order);
  Array<Array<double>> matrix(size, Array<double>(size, 0));
  for (Index variable = 0; variable < firstEmpty; ++variable) {
    const Index at = position[variable];
    matrix[at][at] = 1;
    for (const Index row : graph.neighbours(variable)) {
      matrix[at][position[row]] = matrix[position[row]][at] = row == graph.neighbours(variable)[0] ? 1 : -1;
    }
  }
  double smallest = 1;
  for (Index k = 0; k < size && smallest > 0; ++k) {
    smallest = std::min(smallest, std::abs(matrix[k][k]));
    for (Index i = k + 1; i < size && smallest > 0; ++i) {
      for (Index j = k + 1; j < size; ++j) matrix[i][j] -= matrix[i][k] * matrix[k][j] / matrix[k][k];
    }
  }
  return smallest;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(auto_needs_at_most_twice_the_flops_of_metis_or_amd) {
  for (const HardPattern& hard : kHardPatterns) {
    BOOST_TEST_CONTEXT(hard.name) {
      Builder builder;
      hard.build(builder);
      const Graph graph = builder.graph();
      const Pattern pattern = patternOf(graph, builder.firstEmpty());
      const double best =
          std::min(eliminationTree(graph, metisOrder(graph)).flops, eliminationTree(graph, eigenAmdOrder(graph)).flops);
      PivotOrderRequest request;
      BOOST_TEST(flopsOf(graph, pattern, request) <= 2 * best);
      if (builder.firstEmpty() < graph.size()) {
        request.emptyDiagonals = EmptyDiagonals::AfterNeighboursIfAny;
        BOOST_TEST(flopsOf(graph, pattern, request) <= 2 * best);
        const Array<Index> partner = greedyPartners(graph, builder.firstEmpty());
        request.emptyDiagonals = EmptyDiagonals::Ignore;
        request.partner = &partner;
        // A pair doubles every separator that it lies in, which is the price of 2x2 pivots.
        BOOST_TEST(flopsOf(graph, pattern, request) <= 4 * best);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_shared_variable_does_not_fill_a_factor_without_pivoting) {
  constexpr Index kConstraints = 20000;
  Builder builder;
  builder.vertices(kConstraints + 1);
  builder.constraints();
  builder.rows(kConstraints, 2, [&](Index k, Index j) { return j == 0 ? k : kConstraints; });
  PivotOrderRequest request;
  request.emptyDiagonals = EmptyDiagonals::AfterNeighbours;
  const PivotOrder order = choosePivotOrder(patternOf(builder.graph(), builder.firstEmpty()), request, ForkJoin());
  BOOST_TEST(order.ordering.tree.nonZeros == 4 * kConstraints + 1);
  const Array<Index> position = inversePermutation(order.unknowns());
  Index tooEarly = 0;
  for (Index k = 0; k < kConstraints; ++k) tooEarly += position[kConstraints + 1 + k] < position[k];
  BOOST_TEST(tooEarly == 0);
}

BOOST_AUTO_TEST_CASE(postponed_constraints_have_no_zero_pivot) {
  std::mt19937 random(8);
  Index singularIfLeft = 0;
  Index fewerMoves = 0;
  for (Index trial = 0; trial < 300; ++trial) {
    // A network, in which every set of nodes cancels on its inner arcs. A spanning tree keeps the rows independent.
    const Index nodes = 2 + trial % 12;
    const Index arcs = 2 * nodes;
    Edges edges;
    for (Index arc = 0; arc < arcs; ++arc) {
      const Index from = arc < nodes ? arc : randomBelow(random, nodes);
      const Index to = from == 0 ? 0 : randomBelow(random, from);
      edges.insert(edges.end(), {{arc, arcs + from}, {arc, arcs + to}});
      if (arc >= nodes && trial % 3 == 0) edges.emplace_back(arc, arcs + randomBelow(random, nodes));
    }
    const Graph graph = graphOf(arcs + nodes, edges);
    const Array<char> hasDiagonal = patternOf(graph, arcs).hasDiagonal;
    Array<Index> order = identityOrder(graph.size());
    std::shuffle(order.begin(), order.end(), random);
    const Array<Index> afterAll = afterAllVariables(graph, hasDiagonal, order);
    const Array<Index> afterEnough = afterEnoughVariables(graph, hasDiagonal, order);
    for (const Array<Index>& moved : {afterAll, afterEnough}) {
      BOOST_TEST_REQUIRE(isPermutation(moved, graph.size()));
      BOOST_TEST(smallestPivot(graph, arcs, moved) > 1e-6, "trial " << trial);
    }
    BOOST_TEST(isPermutation(afterOwnVariable(graph, hasDiagonal, order), graph.size()));
    singularIfLeft += smallestPivot(graph, arcs, order) < 1e-6;
    fewerMoves += afterEnough != afterAll;
  }
  BOOST_TEST(singularIfLeft > 200);
  BOOST_TEST(fewerMoves > 200);
}

BOOST_AUTO_TEST_CASE(a_constraint_can_wait_for_half_of_its_variables) {
  const Graph graph = graphOf(7, {{0, 5}, {1, 5}, {2, 5}, {3, 5}, {2, 6}, {3, 6}, {4, 6}});
  const Array<char> hasDiagonal = patternOf(graph, 5).hasDiagonal;
  BOOST_TEST((afterMostVariables(graph, hasDiagonal, {6, 5, 0, 1, 2, 3, 4}) == Array<Index>{0, 1, 5, 2, 3, 6, 4}));
  BOOST_TEST((afterMostVariables(graph, hasDiagonal, {0, 1, 2, 5, 3, 4, 6}) == Array<Index>{0, 1, 2, 5, 3, 4, 6}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
