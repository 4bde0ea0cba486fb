// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/vertex_flow.h"

#include <boost/test/unit_test.hpp>

#include "graphs.h"
#include "ordering/dissection/domain.h"

namespace dagchol::test {
namespace {

struct Bordered {
  Graph graph;
  Array<Index> left;
  Array<Index> right;

  /// As bits, the vertices that the left border reaches without entering `cut`.
  unsigned reachedBefore(unsigned cut) const {
    unsigned reached = 0;
    for (const Index vertex : left) reached |= 1U << vertex & ~cut;
    for (Index round = 0; round < graph.size(); ++round) {
      for (Index vertex = 0; vertex < graph.size(); ++vertex) {
        for (const Index neighbour : graph.neighbours(vertex)) reached |= (reached >> vertex & 1U) << neighbour & ~cut;
      }
    }
    return reached;
  }

  bool isPartedBy(unsigned cut) const {
    const unsigned reached = reachedBefore(cut);
    return std::none_of(right.begin(), right.end(), [=](Index vertex) { return (reached >> vertex & 1U) != 0; });
  }

  Index weightOf(unsigned cut) const {
    Index weight = 0;
    for (Index vertex = 0; vertex < graph.size(); ++vertex)
      weight += (cut >> vertex & 1U) != 0 ? graph.weightOf(vertex) : 0;
    return weight;
  }
};

unsigned verticesOn(const Array<Side>& sides, Side side) {
  unsigned bits = 0;
  for (Index vertex = 0; vertex < sizeOf(sides); ++vertex)
    bits |= static_cast<unsigned>(sides[vertex] == side) << vertex;
  return bits;
}

}  // namespace

BOOST_AUTO_TEST_CASE(both_vertex_cuts_are_as_light_as_any_that_trying_all_finds) {
  constexpr Index kSize = 11;
  int distinct = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const auto earlier = [&](Index vertex) { return std::max(0, vertex - randomBelow(random, 5)); };
    Bordered problem{drawnGraph(kSize, 2, earlier), {0, 1, 2 + randomBelow(random, 8)}, {7, 9, 10}};
    for (Index k = 0; seed % 2 == 0 && k < kSize; ++k) problem.graph.weight.push_back(1 + randomBelow(random, 6));
    Index lightest = problem.weightOf(~0U);
    for (unsigned cut = 0; cut < 1U << kSize; ++cut) {
      if (problem.weightOf(cut) < lightest && problem.isPartedBy(cut)) lightest = problem.weightOf(cut);
    }

    const Level level = levelOf(problem.graph, 0, kSize, {});
    VertexFlow flow(level, problem.left, problem.right);
    flow.saturate({});
    const std::array<Array<Side>, 2> cuts{flow.cutNearRight(), flow.cutNearLeft()};
    for (const Array<Side>& sides : cuts) {
      const unsigned cut = verticesOn(sides, kSeparator);
      BOOST_TEST((problem.isPartedBy(cut) && problem.weightOf(cut) == lightest), "seed " << seed);
      for (Index vertex = 0; vertex < kSize; ++vertex) {
        for (const Index neighbour : problem.graph.neighbours(vertex))
          BOOST_TEST((sides[vertex] != kLeft || sides[neighbour] != kRight));
      }
    }
    BOOST_TEST(verticesOn(cuts[1], kLeft) == problem.reachedBefore(verticesOn(cuts[1], kSeparator)));
    distinct += cuts[0] != cuts[1];
  }
  BOOST_TEST(distinct > 20);
}

}  // namespace dagchol::test
