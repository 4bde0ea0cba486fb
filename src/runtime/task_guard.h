// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <atomic>
#include <exception>

#include "runtime/float_mode.h"
#include "support/heap.h"

namespace dagchol {

/// Stands between a runtime written in C and the tasks of one job. It gives them the floating-point mode and the heap
/// of the thread that made it, keeps the first exception, and skips every task after that.
class TaskGuard {
 public:
  template <class Work>
  void run(const Work& work) noexcept {
    if (m_abandoned.load()) return;
    const FloatMode mode(m_flush);
    const Heap::Scope scope(m_heap);
    try {
      work();
    } catch (...) {
      if (!m_abandoned.exchange(true)) m_error = std::current_exception();
    }
  }

  bool abandoned() const { return m_abandoned.load(); }

  /// Throws what a task threw. Call it once all have ended.
  void rethrow() const {
    if (m_error) std::rethrow_exception(m_error);
  }

 private:
  bool m_flush = FloatMode::flushes();
  Heap* m_heap = Heap::current();
  std::atomic<bool> m_abandoned{false};
  std::exception_ptr m_error;
};

}  // namespace dagchol
