// SPDX-License-Identifier: MPL-2.0
#include "ordering/coarsening.h"

#include <array>
#include <cstring>
#include <numeric>

#include "ordering/tune.h"

namespace dagchol {
namespace {

/// Pairs are sought within ranges of vertices, in parallel. More ranges hide more edges from the matching.
constexpr Index kMostMatchingRanges = 16;
/// Each task of a contraction needs an array over the coarse vertices, so their number trades memory for parallelism.
constexpr Index kMostContractionTasks = 8;
/// No pair may outweigh the mean vertex by more than this factor. Heavier vertices make coarse separators misleading.
constexpr Offset kHeaviestPair = 8;
/// Vertices that are not adjacent are joined when more than one in this many finds no partner.
constexpr Index kToleratedSingles = 4;

/// Matches the vertices of [first, last) among themselves. A vertex that stays single is its own partner.
class RangeMatcher {
 public:
  RangeMatcher(const Level& level, Index first, Index last, Index* partner)
      : m_level(level),
        m_first(first),
        m_count(last - first),
        m_partner(partner),
        m_heaviest(TUNE(HP, kHeaviestPair) * ceilDiv<Offset>(level.totalWeight, level.size)),
        m_appeal(m_count + 1) {}

  /// Returns the number of coarse vertices.
  Index run(Random* random) {
    for (Index k = 0; k < m_count; ++k) {
      m_partner[m_first + k] = m_first + k;
      m_appeal[k] = 1 / static_cast<float>(m_level.weight[m_first + k]);
    }
    m_appeal[m_count] = 0;
    if (random == nullptr) {
      for (Index k = 0; k < m_count; ++k) matchAlongEdge(m_first + k);
    } else {
      const Index window = TUNE(WI, 256);
      const Buffer<Index> shuffled(std::min(window, m_count));
      for (Index done = 0; done < m_count; done += window) {
        const Index count = std::min(window, m_count - done);
        for (Index k = 0; k < count; ++k) {
          shuffled[k] = m_first + done + k;
          std::swap(shuffled[k], shuffled[random->below(k + 1)]);
        }
        for (Index k = 0; k < count; ++k) matchAlongEdge(shuffled[k]);
      }
    }
    if (m_count - 2 * m_pairs > m_count / kToleratedSingles) matchSiblings();
    return m_count - m_pairs;
  }

 private:
  bool isSingle(Index vertex) const { return m_appeal[vertex - m_first] > 0; }

  bool join(Index vertex, Index other) {
    if (Offset{m_level.weight[vertex]} + m_level.weight[other] > m_heaviest) return false;
    m_partner[vertex] = other;
    m_partner[other] = vertex;
    m_appeal[vertex - m_first] = m_appeal[other - m_first] = 0;
    ++m_pairs;
    return true;
  }

  /// Rates an edge by its weight squared over the neighbour's weight, which keeps aggregates round and even.
  void matchAlongEdge(Index vertex) {
    if (!isSingle(vertex)) return;
    if (!m_level.hasEdgeWeights() && TUNE(AG, 4) && m_level.size > TUNE(AS, 1000)) {
      Index size = 1;
      Index fallback = kNone;
      for (const Index neighbour : m_level.neighbours(vertex)) {
        const std::uint32_t k = std::min<std::uint32_t>(neighbour - m_first, m_count);
        if (k != static_cast<std::uint32_t>(m_count)) fallback = neighbour;
        if (m_appeal[k] == 0) continue;
        std::swap(m_partner[vertex], m_partner[neighbour]);
        m_appeal[k] = m_appeal[vertex - m_first] = 0;
        ++m_pairs;
        if (++size == TUNE(AG, 4)) break;
      }
      if (size == 1 && fallback != kNone && TUNE(AJ, 0) && m_level.degree(fallback) < 30) {
        std::swap(m_partner[vertex], m_partner[fallback]);
        m_appeal[vertex - m_first] = 0;
        ++m_pairs;
      }
      return;
    }
    std::uint64_t best = 0;
    const Level::List list = m_level.lists[vertex];
    for (std::uint32_t edge = list.begin; edge < list.end; ++edge) {
      const Index neighbour = m_level.adjacent[edge];
      const float strength = m_level.hasEdgeWeights() ? static_cast<float>(m_level.edgeWeight[edge]) : 1;
      const float rating = strength * strength * m_appeal[std::min<std::uint32_t>(neighbour - m_first, m_count)];
      std::uint32_t bits = 0;
      std::memcpy(&bits, &rating, sizeof bits);
      best = std::max(best, std::uint64_t{bits} << 32 | (list.end - edge));
    }
    if (best >> 32 != 0) join(vertex, m_level.adjacent[list.end - static_cast<std::uint32_t>(best)]);
  }

  /// Joins singles that share their first neighbour or have none. Stars would otherwise lose one vertex a level.
  void matchSiblings() {
    std::vector<Index> waiting(m_count + 1, kNone);
    for (Index vertex = m_first; vertex < m_first + m_count; ++vertex) {
      if (!isSingle(vertex)) continue;
      Index& sibling = waiting[m_level.degree(vertex) == 0 ? m_count : m_level.neighbours(vertex)[0] % m_count];
      sibling = sibling != kNone && join(vertex, sibling) ? kNone : vertex;
    }
  }

  const Level& m_level;
  Index m_first;
  Index m_count;
  Index* m_partner;
  Offset m_heaviest;
  /// The reciprocal weight of a single; zero for a matched vertex and, in the last entry, for all outside the range.
  Buffer<float> m_appeal;
  Index m_pairs = 0;
};

/// Writes the lists of the pairs whose lower vertex is in [first, last) to the positions (begin, spare) of `result`.
template <bool WeightedEdges>
void contractRange(const Level& fine, const Index* partner, const Index* coarse, Index first, Index last,
                   std::uint32_t begin, std::uint32_t spare, const Level& result) {
  // Where each coarse vertex was last written: it is in the current list if that is not before the list's start.
  std::vector<std::uint32_t> written(result.size, 0);
  Index* const adjacent = result.adjacent.data();
  std::uint32_t* const edgeWeight = result.edgeWeight.data();
  std::uint32_t end = begin + 1;
  edgeWeight[spare] = 0;
  Index pair = coarse[first] - 1;
  for (Index vertex = first; vertex < last; ++vertex) {
    if (coarse[vertex] != pair + 1) continue;
    ++pair;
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
    written[pair] = spare;
    Index member = vertex;
    do add(member);
    while ((member = partner[member]) != vertex);
    written[pair] = 0;
    result.lists[pair] = {start, end};
    result.weight[pair] = weight;
  }
}

}  // namespace

Level coarsen(const Level& fine, Buffer<Index>& coarse, Random* random, const ForkJoin& loops) {
  const Index ranges = std::clamp(fine.size / kVerticesPerTask, 1, kMostMatchingRanges);
  const auto rangeStart = [&](Index range) { return static_cast<Index>(Offset{fine.size} * range / ranges); };

  const Index seed = random ? random->below(1 << 30) : 0;
  const Buffer<Index> partner(fine.size);
  std::array<Index, kMostMatchingRanges + 1> firstPair{};
  loops.forEach(ranges, [&](Index range) {
    Random own(seed + range);
    firstPair[range + 1] =
        RangeMatcher(fine, rangeStart(range), rangeStart(range + 1), partner.data()).run(random ? &own : nullptr);
  });
  std::partial_sum(firstPair.begin(), firstPair.end(), firstPair.begin());

  coarse = Buffer<Index>(fine.size);
  std::array<Offset, kMostMatchingRanges + 1> firstEdge{};
  loops.forEach(ranges, [&](Index range) {
    Index next = firstPair[range];
    // A range leaves its first position unused and has two to spare at its end.
    Offset room = 3;
    std::fill(coarse.data() + rangeStart(range), coarse.data() + rangeStart(range + 1), kNone);
    for (Index vertex = rangeStart(range), last = rangeStart(range + 1); vertex < last; ++vertex) {
      room += fine.degree(vertex);
      if (coarse[vertex] != kNone) continue;
      for (Index member = vertex; coarse[member] == kNone; member = partner[member]) coarse[member] = next;
      ++next;
    }
    firstEdge[range + 1] = room;
  });
  std::partial_sum(firstEdge.begin(), firstEdge.end(), firstEdge.begin());

  Level result(firstPair.back(), firstEdge.back(), true);
  result.totalWeight = fine.totalWeight;
  const auto contract = fine.hasEdgeWeights() ? contractRange<true> : contractRange<false>;
  loops.forRanges(ranges, ceilDiv(ranges, std::min(loops.threads(), kMostContractionTasks)), [&](Index from, Index to) {
    contract(fine, partner.data(), coarse.data(), rangeStart(from), rangeStart(to),
             static_cast<std::uint32_t>(firstEdge[from]), static_cast<std::uint32_t>(firstEdge[to] - 1), result);
  });
  return result;
}

}  // namespace dagchol
