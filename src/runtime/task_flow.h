// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "support/types.h"

namespace dagchol {

/// SpLLT's sequential task flow: a stream of tasks, each of which names the data that it reads and writes. Any order
/// that respects those accesses gives the result of the stream's own.
class TaskFlow {
 public:
  explicit TaskFlow(Index data = 0) : m_lastUser(data, kNone) {}

  /// Appends a task, which write() and read() then describe. Among ready tasks an urgent one should run first.
  void add(bool urgent) {
    const auto end = static_cast<Offset>(m_accesses.size());
    m_tasks.push_back({end, end, end, urgent});
  }
  /// The last task reads and changes `datum`. Its writes come before its reads.
  void write(Index datum) {
    read(datum);
    m_tasks.back().firstRead = m_tasks.back().end;
  }
  /// The last task reads `datum`. Naming a datum again does nothing.
  void read(Index datum) {
    if (m_lastUser[datum] == tasks() - 1) return;
    m_lastUser[datum] = tasks() - 1;
    m_accesses.push_back(datum);
    ++m_tasks.back().end;
  }

  Index data() const { return sizeOf(m_lastUser); }
  Index tasks() const { return sizeOf(m_tasks); }
  bool isUrgent(Index task) const { return m_tasks[task].urgent; }
  Span<const Index> writes(Index task) const { return range(m_tasks[task].first, m_tasks[task].firstRead); }
  Span<const Index> reads(Index task) const { return range(m_tasks[task].firstRead, m_tasks[task].end); }
  /// The writes and then the reads.
  Span<const Index> accesses(Index task) const { return range(m_tasks[task].first, m_tasks[task].end); }
  Index mostAccesses() const {
    Index most = 0;
    for (Index task = 0; task < tasks(); ++task) most = std::max(most, accesses(task).size());
    return most;
  }
  /// The last task that names `datum`, or kNone.
  Index lastUser(Index datum) const { return m_lastUser[datum]; }

 private:
  struct Task {
    Offset first;
    Offset firstRead;
    Offset end;
    bool urgent;
  };

  Span<const Index> range(Offset first, Offset end) const {
    return {m_accesses.data() + first, m_accesses.data() + end};
  }

  std::vector<Task> m_tasks;
  std::vector<Index> m_accesses;
  std::vector<Index> m_lastUser;
};

}  // namespace dagchol
