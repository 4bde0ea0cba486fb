// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/coarsening.h"

#include <array>
#include <limits>
#include <numeric>

#include "ordering/separators/grouping.h"

namespace dagchol {
namespace {

/// Groups are formed within ranges of vertices, in parallel. More and shorter ranges hide more edges from the choice.
constexpr Index kMostRanges = 16;
constexpr Index kShortestRange = 1 << 14;
/// Each task of a contraction needs an array over the coarse vertices, so their number trades memory for parallelism.
constexpr Index kMostContractionTasks = 8;

/// Writes the lists of the groups in [first, last) to the positions (begin, spare) of `result`.
template <bool WeightedEdges>
void contractRange(const Level& fine, const Index* nextMember, const Index* coarse, Index first, Index last,
                   std::uint32_t begin, std::uint32_t spare, const Level& result) {
  // Where each coarse vertex was last written: it is in the current list if that is not before the list's start.
  Array<std::uint32_t> written(result.size, 0);
  Index* const adjacent = result.ownEdges.data();
  std::uint32_t* const edgeWeight = result.edgeWeight.data();
  std::uint32_t end = begin + 1;
  edgeWeight[spare] = 0;
  Index group = coarse[first] - 1;
  for (Index vertex = first; vertex < last; ++vertex) {
    // Groups are numbered in the order of their first members.
    if (coarse[vertex] != group + 1) continue;
    ++group;
    const std::uint32_t start = end;
    Index weight = 0;
    const auto add = [&](Index member) {
      weight += fine.weight[member];
      const Level::List list = fine.lists[member];
      for (std::uint32_t edge = list.begin; edge < list.end; ++edge) {
        const Index neighbour = coarse[fine.adjacent[edge]];
        const std::uint32_t previous = written[neighbour];
        const std::uint32_t isNew = previous < start;
        const std::uint32_t slot = previous + ((end - previous) & -isNew);
        adjacent[end] = neighbour;
        edgeWeight[end] = 0;
        edgeWeight[slot] += WeightedEdges ? fine.edgeWeight[edge] : 1;
        written[neighbour] = slot;
        end += isNew;
      }
    };
    // Edges within the group add up in the spare position.
    written[group] = spare;
    Index member = vertex;
    do {
      add(member);
      member = nextMember[member];
    } while (member != vertex);
    written[group] = 0;
    result.lists[group] = {start, end};
    result.weight[group] = weight;
  }
}

}  // namespace

Level coarsen(const Level& fine, RawArray<Index>& coarse, Random& random, const ForkJoin& loops) {
  const Index ranges = std::clamp(fine.size / kShortestRange, 1, kMostRanges);
  const auto rangeStart = [&](Index range) { return static_cast<Index>(Offset{fine.size} * range / ranges); };

  const Index seed = random.below(std::numeric_limits<Index>::max() - kMostRanges);
  const RawArray<Index> nextMember(fine.size);
  std::array<Index, kMostRanges + 1> firstGroup{};
  loops.forEach(ranges, [&](Index range) {
    firstGroup[range + 1] =
        groupVertices(fine, rangeStart(range), rangeStart(range + 1), Random(seed + range), nextMember.data());
  });
  std::partial_sum(firstGroup.begin(), firstGroup.end(), firstGroup.begin());

  coarse = RawArray<Index>(fine.size);
  std::array<Offset, kMostRanges + 1> firstEdge{};
  loops.forEach(ranges, [&](Index range) {
    Index next = firstGroup[range];
    // A range leaves its first position unused and has two to spare at its end.
    Offset room = 3;
    std::fill(coarse.data() + rangeStart(range), coarse.data() + rangeStart(range + 1), kNone);
    for (Index vertex = rangeStart(range), last = rangeStart(range + 1); vertex < last; ++vertex) {
      room += fine.degree(vertex);
      if (coarse[vertex] != kNone) continue;
      for (Index member = vertex; coarse[member] == kNone; member = nextMember[member]) coarse[member] = next;
      ++next;
    }
    firstEdge[range + 1] = room;
  });
  std::partial_sum(firstEdge.begin(), firstEdge.end(), firstEdge.begin());

  Level result(firstGroup.back(), firstEdge.back(), true);
  result.totalWeight = fine.totalWeight;
  const auto contract = fine.hasEdgeWeights() ? contractRange<true> : contractRange<false>;
  loops.forRanges(ranges, ceilDiv(ranges, std::min(loops.threads(), kMostContractionTasks)), [&](Index from, Index to) {
    contract(fine, nextMember.data(), coarse.data(), rangeStart(from), rangeStart(to),
             static_cast<std::uint32_t>(firstEdge[from]), static_cast<std::uint32_t>(firstEdge[to] - 1), result);
  });
  return result;
}

}  // namespace dagchol
