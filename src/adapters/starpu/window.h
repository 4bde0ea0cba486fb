// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <condition_variable>
#include <mutex>

#include "support/types.h"

namespace dagchol::starpu {

/// Counts what has been submitted and has not ended, in numbered groups, so that the thread that submits can keep only
/// so far ahead. StarPU's own waits would include the program's tasks.
class Window {
 public:
  explicit Window(Index groups) : m_open(groups, 0) {}

  void open(Index group) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    ++m_open[group];
  }

  void close(Index group) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (--m_open[group] == 0 && group == m_awaited) m_closed.notify_one();
  }

  /// Waits for the groups below `end`, which must get no more members.
  void awaitBefore(Index end) {
    std::unique_lock<std::mutex> lock(m_mutex);
    for (; m_awaited < end; ++m_awaited) m_closed.wait(lock, [this] { return m_open[m_awaited] == 0; });
  }

  /// Whether awaitBefore(end) would return at once.
  bool hasEndedBefore(Index end) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    while (m_awaited < end && m_open[m_awaited] == 0) ++m_awaited;
    return m_awaited >= end;
  }

  void awaitAll() { awaitBefore(sizeOf(m_open)); }

 private:
  std::mutex m_mutex;
  std::condition_variable m_closed;
  std::vector<Index> m_open;
  Index m_awaited = 0;
};

}  // namespace dagchol::starpu
