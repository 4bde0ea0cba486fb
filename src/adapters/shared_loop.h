// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/task_guard.h"
#include "support/function_ref.h"
#include "support/types.h"

namespace dagchol {

/// The iterations of one loop, which any number of threads may take from.
class SharedLoop {
 public:
  SharedLoop(Index count, FunctionRef<void(Index)> body) : m_count(count), m_body(body) {}

  /// Runs iterations until none is left to start. Returns how many it took.
  Index drain() noexcept {
    Index taken = 0;
    for (Offset next = m_next++; next < m_count; next = m_next++, ++taken) {
      m_guard.run([&] { m_body(static_cast<Index>(next)); });
    }
    return taken;
  }

  /// Throws what an iteration threw. Call it once all have ended.
  void rethrow() const { m_guard.rethrow(); }

 private:
  Index m_count;
  FunctionRef<void(Index)> m_body;
  std::atomic<Offset> m_next{0};
  TaskGuard m_guard;
};

}  // namespace dagchol
