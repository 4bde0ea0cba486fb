// SPDX-License-Identifier: MPL-2.0
#include "matrix/column_chunks.h"

#include <algorithm>

namespace dagchol {
namespace {

/// Fewer give more parallelism and more scheduling.
constexpr Index kLeastEntriesPerChunk = 1 << 14;
/// The counters of all chunks may be this many for each entry, beyond two for each unknown. More let more threads
/// work on a scattered numbering, and take more memory.
constexpr double kCountersPerEntry = 0.5;

}  // namespace

ColumnChunks::ColumnChunks(const Pattern& pattern, const ForkJoin& loops) : m_size(pattern.size()), m_loops(loops) {
  const Index count = std::clamp(pattern.entries() / kLeastEntriesPerChunk, 1, loops.threads());
  m_chunks.assign(count, {0, m_size, 0, m_size, 0});
  for (Index k = 1; k < count; ++k) {
    const auto at = std::lower_bound(pattern.start.begin(), pattern.start.end(), Offset{pattern.entries()} * k / count);
    m_chunks[k - 1].end = m_chunks[k].first = static_cast<Index>(at - pattern.start.begin());
  }
  if (count > 1 && pattern.distinct) {
    loops.forEach(count, [&](Index k) {
      Chunk chunk = m_chunks[k];
      chunk.lowest = chunk.first;
      chunk.limit = chunk.end;
      for (Index col = chunk.first; col < chunk.end; ++col) {
        if (pattern.start[col] == pattern.start[col + 1]) continue;
        chunk.lowest = std::min(chunk.lowest, pattern.row[pattern.start[col]]);
        chunk.limit = std::max(chunk.limit, pattern.row[pattern.start[col + 1] - 1] + 1);
      }
      m_chunks[k] = chunk;
    });
  }
  const auto allowed = Offset{2} * m_size + static_cast<Offset>(kCountersPerEntry * pattern.entries());
  while (placeCounters() > allowed) {
    const Index pairs = ceilDiv(sizeOf(m_chunks), 2);
    for (Index k = 0; k < pairs; ++k) {
      const Chunk left = m_chunks[2 * k];
      const Chunk right = m_chunks[std::min(2 * k + 1, sizeOf(m_chunks) - 1)];
      m_chunks[k] = {left.first, right.end, std::min(left.lowest, right.lowest), std::max(left.limit, right.limit), 0};
    }
    m_chunks.resize(pairs);
  }
  m_counters = RawArray<std::uint32_t>(placeCounters());
  loops.forEach(sizeOf(m_chunks), [&](Index k) {
    std::fill_n(m_counters.data() + m_chunks[k].offset, m_chunks[k].limit - m_chunks[k].lowest, 0);
  });
}

Offset ColumnChunks::placeCounters() {
  Offset total = 0;
  for (Chunk& chunk : m_chunks) {
    chunk.offset = total = std::max<Offset>(total, chunk.lowest);
    total += chunk.limit - chunk.lowest;
  }
  return total;
}

}  // namespace dagchol
