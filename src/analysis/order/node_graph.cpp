// SPDX-License-Identifier: MPL-2.0
#include "analysis/order/node_graph.h"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "graph/large_vector.h"
#include "graph/sample.h"
#include "ordering/minimum_degree/small_minimum_degree.h"

namespace dagchol {
namespace {

/// Runs must remove one unknown in this many to repay a pattern of their own.
constexpr Index kUnknownsPerRepeat = 4;
/// Fewer give more parallelism and more scheduling.
constexpr Index kRunEntriesPerTask = 1 << 16;

/// Finds the runs of consecutive unknowns that are indistinguishable, in a pattern that holds one triangle.
class RunFinder {
 public:
  RunFinder(const Pattern& pattern, const ForkJoin& loops)
      : m_pattern(pattern),
        m_loops(loops),
        m_grain(std::max(1, pattern.size() / (1 + pattern.entries() / kRunEntriesPerTask))),
        m_lower(holdsLowerTriangle(pattern)) {}

  /// Where each run begins, and last the size. Empty if there are too few.
  Array<Index> find() {
    if (!showsInSample(m_pattern.size() - 1, [&](Index k) { return repeatsColumn(k + 1); })) return {};
    m_continues = Array<std::atomic<bool>>(m_pattern.size() + 1);
    if (!compareColumns() || !isTriangle()) return {};
    compareRows();
    const Array<Index> start = indicesWhere(m_pattern.size() + 1, m_loops, [&](Index k) { return !continues(k); });
    return areEnough(m_pattern.size() + 1 - sizeOf(start)) ? start : Array<Index>();
  }

  /// The pattern of the runs.
  Pattern quotient(const Array<Index>& start) const {
    const Index runs = sizeOf(start) - 1;
    Array<Index> runAt(m_pattern.size(), kNone);
    for (Index run = 0; run < runs; ++run) runAt[start[run]] = run;
    const Index grain = std::max<Index>(1, Offset{m_grain} * runs / m_pattern.size());
    const auto outerRows = [&](Index run) { return rowsOf(m_lower ? start[run + 1] - 1 : start[run]); };
    Pattern result;
    result.start.resize(runs + 1);
    m_loops.forRanges(runs, grain, [&](Index first, Index last) {
      for (Index run = first; run < last; ++run) {
        const Span<const Index> rows = outerRows(run);
        result.start[run + 1] = std::count_if(rows.begin(), rows.end(), [&](Index row) { return runAt[row] != kNone; });
      }
    });
    std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
    result.row.resizeUnset(result.start.back());
    m_loops.forRanges(runs, grain, [&](Index first, Index last) {
      Index* next = result.row.data() + result.start[first];
      for (Index run = first; run < last; ++run) {
        const Span<const Index> rows = outerRows(run);
        for (const Index* row = rows.begin(); row != rows.end();) {
          const Index other = *next++ = runAt[*row];
          row += start[other + 1] - start[other];
        }
      }
    });
    return result;
  }

 private:
  Span<const Index> rowsOf(Index col) const {
    return {m_pattern.row.data() + m_pattern.start[col], m_pattern.row.data() + m_pattern.start[col + 1]};
  }
  bool continues(Index unknown) const { return m_continues[unknown].load(std::memory_order_relaxed); }
  void setContinues(Index unknown, bool value) { m_continues[unknown].store(value, std::memory_order_relaxed); }
  bool areEnough(Index repeats) const { return repeats > m_pattern.size() / kUnknownsPerRepeat; }

  /// Whether a column and the one before differ only by the entry that joins them.
  bool repeatsColumn(Index col) const {
    const Span<const Index> longer = rowsOf(m_lower ? col - 1 : col);
    const Span<const Index> shorter = rowsOf(m_lower ? col : col - 1);
    return longer.size() == shorter.size() + 1 && (m_lower ? longer[0] == col : longer[shorter.size()] == col - 1) &&
           std::equal(shorter.begin(), shorter.end(), longer.begin() + (m_lower ? 1 : 0));
  }

  bool compareColumns() {
    std::atomic<Index> repeats{0};
    m_loops.forRanges(m_pattern.size(), m_grain, [&](Index first, Index last) {
      Index found = 0;
      for (Index col = std::max(first, 1); col < last; ++col) {
        if (!repeatsColumn(col)) continue;
        setContinues(col, true);
        ++found;
      }
      repeats += found;
    });
    return areEnough(repeats);
  }

  bool isTriangle() const {
    for (Index col = 0; col < m_pattern.size(); ++col) {
      const Span<const Index> rows = rowsOf(col);
      if (!rows.empty() && (m_lower ? rows[0] < col : rows[rows.size() - 1] > col)) return false;
    }
    return true;
  }

  /// Breaks each run of which some other column holds only a part. One column of a run speaks for all of it.
  void compareRows() {
    const Array<Index> speakers =
        indicesWhere(m_pattern.size(), m_loops, [&](Index col) { return !continues(m_lower ? col + 1 : col); });
    const Index grain = std::max<Index>(1, Offset{m_grain} * sizeOf(speakers) / m_pattern.size());
    m_loops.forRanges(sizeOf(speakers), grain, [&](Index first, Index last) {
      const auto breakAt = [&](Index unknown) {
        if (continues(unknown)) setContinues(unknown, false);
      };
      for (Index k = first; k < last; ++k) {
        Index expected = 0;
        for (const Index row : rowsOf(speakers[k])) {
          if (row != expected) breakAt(expected), breakAt(row);
          expected = row + 1;
        }
        breakAt(expected);
      }
    });
  }

  const Pattern& m_pattern;
  const ForkJoin& m_loops;
  Index m_grain;
  bool m_lower;
  /// Whether an unknown is in the run of the one before it.
  Array<std::atomic<bool>> m_continues;
};

/// Turns members that are runs into the unknowns of those.
void expandRuns(const Array<Index>& runStart, MergedGraph& merged) {
  Array<Index> unknowns(runStart.back());
  if (merged.members.empty()) {
    std::iota(unknowns.begin(), unknowns.end(), 0);
    merged.memberStart = runStart;
  } else {
    auto next = unknowns.begin();
    for (const Index run : merged.members) {
      for (Index unknown = runStart[run]; unknown < runStart[run + 1]; ++unknown) *next++ = unknown;
    }
    std::partial_sum(merged.graph.weight.begin(), merged.graph.weight.end(), merged.memberStart.begin() + 1);
  }
  merged.members = std::move(unknowns);
}

}  // namespace

Array<Index> findRuns(const Pattern& pattern, const ForkJoin& loops) {
  if (pattern.size() <= kLargestSmallGraph || !pattern.distinct || pattern.entries() == 0) return {};
  return RunFinder(pattern, loops).find();
}

MergedGraph mergedGraphOf(const Pattern& pattern, const ForkJoin& loops) {
  if (pattern.size() <= kLargestSmallGraph) return {graphOf(pattern), {}, {}};
  Array<Index> start = findRuns(pattern, loops);
  if (start.empty()) return mergeIndistinguishable(graphOf(pattern, loops), loops);
  Graph graph = graphOf(RunFinder(pattern, loops).quotient(start), loops);
  graph.weight.resize(graph.size());
  std::transform(start.begin() + 1, start.end(), start.begin(), graph.weight.begin(), std::minus<>());
  MergedGraph merged = mergeIndistinguishable(std::move(graph), loops);
  expandRuns(start, merged);
  merged.runStart = std::move(start);
  return merged;
}

}  // namespace dagchol
