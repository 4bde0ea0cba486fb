// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/grouping.h"

#include <array>
#include <cstring>

namespace dagchol {
namespace {

/// Vertices choose in a random order within windows of this size. Wider is more random and misses the cache more.
constexpr Index kWindow = 256;
/// No pair may outweigh the mean vertex by more than this factor. Heavier vertices make coarse separators misleading.
constexpr Offset kHeaviestPair = 8;
/// Vertices that are not adjacent are joined when more than one in this many has found no group.
constexpr Index kToleratedSingles = 4;
/// Without edge weights there is nothing to choose by, so a vertex takes several neighbours at once. Larger groups
/// save levels and are less round.
constexpr Index kLargestStar = 4;
/// A level this small is cheap anyway, and gains more from pairs.
constexpr Index kSmallestLevelForStars = 1000;

class Grouping {
 public:
  Grouping(const Level& level, Index first, Index last, Index* nextMember)
      : m_level(level),
        m_first(first),
        m_count(last - first),
        m_nextMember(nextMember),
        m_heaviest(kHeaviestPair * ceilDiv<Offset>(level.totalWeight, level.size)),
        m_appeal(m_count + 1),
        m_groups(m_count),
        m_singles(m_count) {
    for (Index k = 0; k < m_count; ++k) {
      m_nextMember[first + k] = first + k;
      m_appeal[k] = 1 / static_cast<float>(level.weight[first + k]);
    }
    m_appeal[m_count] = 0;
  }

  Index run(Random& random) {
    if (!m_level.hasEdgeWeights() && m_level.size > kSmallestLevelForStars) {
      // In breadth-first order each star nestles against the earlier ones and leaves few singles.
      for (Index vertex = m_first; vertex < m_first + m_count; ++vertex) {
        if (isSingle(vertex)) formStar(vertex);
      }
    } else {
      formPairs(random);
    }
    if (m_singles > m_count / kToleratedSingles) pairSiblings();
    return m_groups;
  }

 private:
  float appealOf(Index vertex) const { return m_appeal[std::min<std::uint32_t>(vertex - m_first, m_count)]; }
  bool isSingle(Index vertex) const { return appealOf(vertex) > 0; }

  void join(Index member, Index single) {
    m_singles -= isSingle(member) ? 2 : 1;
    --m_groups;
    std::swap(m_nextMember[member], m_nextMember[single]);
    m_appeal[member - m_first] = m_appeal[single - m_first] = 0;
  }

  bool joinIfLight(Index vertex, Index other) {
    if (Offset{m_level.weight[vertex]} + m_level.weight[other] > m_heaviest) return false;
    join(vertex, other);
    return true;
  }

  void formStar(Index centre) {
    Index size = 1;
    for (const Index neighbour : m_level.neighbours(centre)) {
      if (!isSingle(neighbour)) continue;
      join(centre, neighbour);
      if (++size == kLargestStar) break;
    }
  }

  void formPairs(Random& random) {
    std::array<Index, kWindow> shuffled{};
    for (Index done = 0; done < m_count; done += kWindow) {
      const Index count = std::min(kWindow, m_count - done);
      for (Index k = 0; k < count; ++k) {
        shuffled[k] = m_first + done + k;
        std::swap(shuffled[k], shuffled[random.below(k + 1)]);
      }
      for (Index k = 0; k < count; ++k) {
        if (isSingle(shuffled[k])) formPair(shuffled[k]);
      }
    }
  }

  /// Rates an edge by its weight squared over the neighbour's weight, which keeps groups round and even.
  void formPair(Index vertex) {
    // The bits of a positive float order as it does, so one integer maximum finds the best edge without a branch.
    std::uint64_t best = 0;
    const Level::List list = m_level.lists[vertex];
    for (std::uint32_t edge = list.begin; edge < list.end; ++edge) {
      const float strength = m_level.hasEdgeWeights() ? static_cast<float>(m_level.edgeWeight[edge]) : 1;
      const float rating = strength * strength * appealOf(m_level.adjacent[edge]);
      std::uint32_t bits = 0;
      std::memcpy(&bits, &rating, sizeof bits);
      best = std::max(best, std::uint64_t{bits} << 32 | (list.end - edge));
    }
    if (best >> 32 != 0) joinIfLight(vertex, m_level.adjacent[list.end - static_cast<std::uint32_t>(best)]);
  }

  /// Joins singles that share their first neighbour or have none. A hub would otherwise lose one neighbour a level.
  void pairSiblings() {
    Array<Index> waiting(m_count + 1, kNone);
    for (Index vertex = m_first; vertex < m_first + m_count; ++vertex) {
      if (!isSingle(vertex)) continue;
      Index& sibling = waiting[m_level.degree(vertex) == 0 ? m_count : m_level.neighbours(vertex)[0] % m_count];
      sibling = sibling != kNone && joinIfLight(vertex, sibling) ? kNone : vertex;
    }
  }

  const Level& m_level;
  Index m_first;
  Index m_count;
  Index* m_nextMember;
  Offset m_heaviest;
  /// The reciprocal weight of a single; zero for a grouped vertex and, in the last entry, for all outside the range.
  RawArray<float> m_appeal;
  Index m_groups;
  Index m_singles;
};

}  // namespace

Index groupVertices(const Level& level, Index first, Index last, Random random, Index* nextMember) {
  return Grouping(level, first, last, nextMember).run(random);
}

}  // namespace dagchol
