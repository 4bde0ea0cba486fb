// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/box.h"

#include <algorithm>
#include <atomic>
#include <limits>

#include "graph/large_vector.h"
#include "graph/sample.h"

namespace dagchol {
namespace {

/// Minimum degree is as good on a smaller box, and better on one whose sides differ by more than this factor.
constexpr Index kSmallestBox = 8000;
constexpr Index kMostOblongBox = 4;
/// The share of a box's edges that must be there. With many missing, separators that run through the gaps are smaller.
constexpr double kLeastShareOfEdges = 0.97;

/// The sides of a box, or a place in it. The first runs fastest in the numbering.
using Triple = std::array<Index, 3>;

/// From the steps to the neighbours of a vertex that has them all.
std::optional<Triple> guessSides(const Graph& graph) {
  const Index size = graph.size();
  const Offset degree = 2 * ceilDiv<Offset>(graph.start.back(), Offset{2} * size);
  Index inner = kNone;
  const auto isInner = [&](Index vertex) { return graph.neighbours(inner = vertex).size() == degree; };
  if ((degree != 4 && degree != 6) || !showsInSample(size, isInner)) return std::nullopt;
  Triple steps{size, size, size};
  Index found = 0;
  for (const Index neighbour : graph.neighbours(inner)) {
    if (neighbour > inner && found < 3) steps[found++] = neighbour - inner;
  }
  std::sort(steps.begin(), steps.end());
  if (steps[0] != 1 || steps[2] % steps[1] != 0 || size % steps[2] != 0) return std::nullopt;
  return Triple{steps[1], steps[2] / steps[1], size / steps[2]};
}

bool isStoutAndFull(const Graph& graph, const Triple& sides) {
  const auto [shortest, longest] = std::minmax_element(sides.begin(), sides.end() - (sides[2] == 1 ? 1 : 0));
  double edges = 0;
  for (const Index side : sides) edges += (1 - 1.0 / side) * graph.size();
  return *longest <= Offset{kMostOblongBox} * *shortest &&
         static_cast<double>(graph.start.back()) >= 2 * kLeastShareOfEdges * edges;
}

/// Calls visit(vertex, place) for [first, last).
template <class Visit>
void forEachPlace(const Triple& sides, Index first, Index last, const Visit& visit) {
  Triple place{first % sides[0], first / sides[0] % sides[1], first / sides[0] / sides[1]};
  for (Index vertex = first; vertex < last; ++vertex) {
    visit(vertex, place);
    if (++place[0] < sides[0]) continue;
    place[0] = 0;
    if (++place[1] == sides[1]) place = {0, 0, place[2] + 1};
  }
}

bool fitsIn(const Graph& graph, const Triple& sides, const ForkJoin& loops) {
  std::atomic<bool> fits{true};
  loops.forRanges(graph.size(), kVerticesPerTask, [&](Index first, Index last) {
    bool all = fits;
    if (!all) return;
    forEachPlace(sides, first, last, [&](Index vertex, const Triple& place) {
      for (const Index neighbour : graph.neighbours(vertex)) {
        const Index step = neighbour - vertex;
        all &= step < 0 || (step == 1 && place[0] + 1 < sides[0]) || (step == sides[0] && place[1] + 1 < sides[1]) ||
               step == sides[0] * sides[1];
      }
      all &= graph.weightOf(vertex) == graph.weightOf(0);
    });
    if (!all) fits = false;
  });
  return fits;
}

}  // namespace

std::optional<Box> recogniseBox(const Graph& graph, const ForkJoin& loops) {
  const std::optional<Triple> guess = graph.size() < kSmallestBox ? std::nullopt : guessSides(graph);
  if (!guess || !isStoutAndFull(graph, *guess) || !fitsIn(graph, *guess, loops)) return std::nullopt;
  const Triple sides = *guess;
  Box box{sides[2] == 1 ? 2 : Box::kMostDiagonals, {}, sides[0] + sides[1] + sides[2] - 3};
  if (box.diameter > std::numeric_limits<std::uint16_t>::max()) return std::nullopt;
  for (Index k = 0; k < box.diagonals; ++k) box.distance[k] = RawArray<std::uint16_t>(graph.size());
  loops.forRanges(graph.size(), kVerticesPerTask, [&](Index first, Index last) {
    for (Index k = 0; k < box.diagonals; ++k) {
      // The first corner is the origin, and each of the others is at the far end of one axis.
      forEachPlace(sides, first, last, [&, distance = box.distance[k].data()](Index vertex, const Triple& place) {
        const Index mirrored = k == 0 ? 0 : sides[k - 1] - 1 - 2 * place[k - 1];
        distance[vertex] = static_cast<std::uint16_t>(place[0] + place[1] + place[2] + mirrored);
      });
    }
  });
  return box;
}

}  // namespace dagchol
