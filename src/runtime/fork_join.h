// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "runtime/executor.h"

namespace dagchol {

/// Loops whose iterations are independent, for the analysis. They nest freely.
///
/// A loop ignores the application's cancelled task groups, runs none of its tasks, and rethrows an iteration's
/// exception in the calling thread once the others have stopped. Results must not depend on threads().
class ForkJoin {
 public:
  /// Runs everything in the calling thread.
  ForkJoin() = default;

  explicit ForkJoin(const Executor& executor) : m_executor(&executor) {}

  /// Calls `body` with loops that use at most `threads` threads. One thread starts nothing.
  static void with(int threads, FunctionRef<void(const ForkJoin&)> body);

  int threads() const { return m_executor->threads(); }

  /// body(0), ..., body(count - 1), each a task of its own.
  void forEach(Index count, FunctionRef<void(Index)> body) const {
    if (count == 1) return body(0);
    m_executor->forEachNested(count, [body, heap = Heap::current()](Index k) {
      const Heap::Scope scope(heap);
      body(k);
    });
  }

  /// body(first, last) over [0, count) in pieces of `grain`. The pieces are the same for every thread count.
  void forRanges(Index count, Index grain, FunctionRef<void(Index, Index)> body) const {
    forEach(static_cast<Index>(ceilDiv<Offset>(count, grain)),
            [&](Index piece) { body(piece * grain, piece * grain + std::min(grain, count - piece * grain)); });
  }

 private:
  const Executor* m_executor = &Executor::serial();
};

}  // namespace dagchol
