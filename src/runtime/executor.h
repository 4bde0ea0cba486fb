// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/task_graph.h"
#include "support/function_ref.h"

namespace dagchol {

/// Runs task graphs. This base class runs them in the calling thread.
class Executor {
 public:
  virtual ~Executor() = default;

  virtual int threads() const { return 1; }
  virtual int partitions() const { return 1; }
  /// Returns when every task has finished. A task's exception abandons the run and is thrown again here.
  virtual void run(TaskGraph& graph) const;
  /// body(0), ..., body(count - 1). Unlike run(), it may be called from inside its own iterations.
  virtual void forEachNested(Index count, FunctionRef<void(Index)> body) const;

  /// body(first, last) over [0, count) in pieces of `grain`, as a task graph.
  void forRanges(Index count, Index grain, FunctionRef<void(Index, Index)> body) const;

  /// How many of the indices below `count` pass a quick test.
  template <class Predicate>
  Index countWhere(Index count, const Predicate& holds) const {
    constexpr Index kGrain = 1 << 14;
    const auto countIn = [&](Index first, Index last) {
      Index found = 0;
      for (Index k = first; k < last; ++k) found += holds(k);
      return found;
    };
    if (count <= 4 * kGrain) return countIn(0, count);
    std::atomic<Index> total{0};
    forRanges(count, kGrain, [&](Index first, Index last) { total += countIn(first, last); });
    return total;
  }

  static const Executor& serial();
};

/// While it lives, every job that the calling thread starts runs on `executor`, however small it is. Tests and the
/// simulator bring their own executors this way.
class ExecutorOverride {
 public:
  explicit ExecutorOverride(const Executor& executor);
  ~ExecutorOverride();
  ExecutorOverride(const ExecutorOverride&) = delete;
  ExecutorOverride& operator=(const ExecutorOverride&) = delete;

  /// Null when there is none.
  static const Executor* current();

 private:
  const Executor* m_previous;
};

}  // namespace dagchol
