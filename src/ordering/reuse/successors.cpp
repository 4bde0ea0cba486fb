// SPDX-License-Identifier: MPL-2.0
#include "ordering/reuse/successors.h"

#include <algorithm>
#include <cstdlib>

namespace dagchol {
namespace {

/// Vertices compared to judge an alignment. More tell a shift from a local change more surely, and merge changes that
/// are close together.
constexpr Index kWindowLength = 24;
/// The longest run of added or removed vertices that is looked for, beyond the difference of the sizes.
constexpr Index kLongestSkip = 256;
/// Comparisons for each vertex, and for a graph of any size, after which a new ordering is the quicker way.
constexpr Offset kComparisonsPerVertex = 6;
constexpr Offset kComparisonsAnyway = 1 << 18;

/// Walks along both numberings, as a comparison of texts does. Two vertices agree if they have the same degree and
/// their earlier neighbours, which are aligned by then, correspond.
class Alignment {
 public:
  Alignment(const Graph& before, const Graph& after)
      : m_before(before),
        m_after(after),
        m_successor(before.size(), kNone),
        m_isOld(after.size(), 0),
        m_budget(kComparisonsPerVertex * after.size() + kComparisonsAnyway) {}

  std::optional<Array<Index>> run() {
    while (m_next.old < m_before.size() && m_next.now < m_after.size()) {
      if (!agree(m_next, 0)) m_next = bestRestart();
      if (m_budget < 0) return std::nullopt;
      if (m_next.old == m_before.size() || m_next.now == m_after.size()) break;
      m_isOld[m_next.now] = 1;
      m_successor[m_next.old++] = m_next.now++;
    }
    return std::move(m_successor);
  }

 private:
  struct Pair {
    Index old;
    Index now;
  };

  /// For the vertices `step` after `start`, if those from `start` on correspond one to one and any that it skips do
  /// not.
  bool agree(Pair start, Index step) {
    --m_budget;
    const Pair at{start.old + step, start.now + step};
    if (at.old >= m_before.size() || at.now >= m_after.size())
      return at.old >= m_before.size() && at.now >= m_after.size();
    if (m_before.neighbours(at.old).size() != m_after.neighbours(at.now).size()) return false;
    const auto mix = [](std::uint32_t vertex) { return (vertex + 1) * (vertex + 0x9E3779B9U); };
    std::uint32_t difference = 0;
    for (const Index old : m_before.neighbours(at.old)) {
      if (old < at.old) difference += mix(old >= start.old ? old - start.old + start.now : m_successor[old]);
    }
    for (const Index now : m_after.neighbours(at.now)) {
      if (now < at.now && (now >= start.now || m_isOld[now])) difference -= mix(now);
    }
    return difference == 0;
  }

  /// Stops counting at `limit`.
  Index disagreements(Pair start, Index limit) {
    Index count = 0;
    for (Index step = 0; step < kWindowLength && count < limit; ++step) count += !agree(start, step);
    return count;
  }

  /// Skips vertices on one side if that halves the disagreements. Otherwise they are changes of the edges alone.
  Pair bestRestart() {
    Pair best = m_next;
    Index limit = disagreements(m_next, kWindowLength) / 2;
    const Index longest = kLongestSkip + std::abs(m_before.size() - m_next.old - m_after.size() + m_next.now);
    for (Index skip = 1; skip <= longest && limit > 1 && m_budget >= 0; ++skip) {
      for (const Pair start : {Pair{m_next.old + skip, m_next.now}, Pair{m_next.old, m_next.now + skip}}) {
        if (start.old > m_before.size() || start.now > m_after.size()) continue;
        const Index count = disagreements(start, limit);
        if (count >= limit) continue;
        best = start;
        // A longer skip that only passes over changed vertices must not win by that.
        limit = count / 2;
      }
    }
    return best;
  }

  const Graph& m_before;
  const Graph& m_after;
  Array<Index> m_successor;
  Array<char> m_isOld;
  Pair m_next{0, 0};
  Offset m_budget;
};

}  // namespace

std::optional<Array<Index>> findSuccessors(const Graph& before, const Graph& after) {
  return Alignment(before, after).run();
}

}  // namespace dagchol
