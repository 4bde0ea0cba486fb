// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <numeric>

#include "graph/large_vector.h"
#include "graph/raw_array.h"
#include "matrix/pattern.h"

namespace dagchol {

/// A parallel counting sort of a Pattern's entries, where the key of an item is the row or the column of its entry.
///
/// The columns are cut into chunks, each with counters for the unknowns that it mentions. A chunk's items follow those
/// of earlier chunks, so the result is that of a serial sort. The more local the numbering, the more chunks there are.
class ColumnChunks {
 public:
  /// Indexed by unknown.
  using Counters = std::uint32_t*;

  ColumnChunks(const Pattern& pattern, const ForkJoin& loops);

  /// body(firstColumn, endColumn, counters). The first time, it adds one to a key's counter for each item. After
  /// placeGroups(), it takes the item's place from the counter and adds one.
  template <class Body>
  void forEach(const Body& body) const {
    if (m_chunks.size() == 1) return body(0, m_size, m_counters.data());
    m_loops.forEach(sizeOf(m_chunks),
                    [&](Index k) { body(m_chunks[k].first, m_chunks[k].end, countersOf(m_chunks[k])); });
  }

  /// Makes `start` say where the items of each key begin. The key of unknown i is the `rankOf(i)`-th.
  template <class Start, class RankOf>
  void placeGroups(Array<Start>& start, const RankOf& rankOf) const {
    assignLarge(start, m_size + Offset{1}, m_loops);
    if (m_chunks.size() == 1) {
      for (Index k = 0, size = m_size; k < size; ++k) start[rankOf(k) + 1] = m_counters[k];
      std::partial_sum(start.begin(), start.end(), start.begin());
      for (Index k = 0, size = m_size; k < size; ++k) m_counters[k] = start[rankOf(k)];
      return;
    }
    forEachCounter([&](Index unknown, std::uint32_t& counter) {
      Start& total = start[rankOf(unknown) + 1];
      const std::uint32_t before = total;
      total += counter;
      counter = before;
    });
    std::partial_sum(start.begin(), start.end(), start.begin());
    forEachCounter([&](Index unknown, std::uint32_t& counter) { counter += start[rankOf(unknown)]; });
  }

 private:
  struct Chunk {
    Index first;
    Index end;
    /// The unknowns [lowest, limit) have counters, from `offset` on, which is at least `lowest`.
    Index lowest;
    Index limit;
    Offset offset;
  };

  Counters countersOf(const Chunk& chunk) const { return m_counters.data() + (chunk.offset - chunk.lowest); }

  template <class Visit>
  void forEachCounter(const Visit& visit) const {
    m_loops.forRanges(m_size, kVerticesPerTask, [&](Index first, Index last) {
      for (const Chunk& chunk : m_chunks) {
        Counters counters = countersOf(chunk);
        const Index end = std::min(last, chunk.limit);
        for (Index unknown = std::max(first, chunk.lowest); unknown < end; ++unknown) visit(unknown, counters[unknown]);
      }
    });
  }

  Offset placeCounters();

  Index m_size;
  const ForkJoin& m_loops;
  Array<Chunk> m_chunks;
  RawArray<std::uint32_t> m_counters;
};

}  // namespace dagchol
