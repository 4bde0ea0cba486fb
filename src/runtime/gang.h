// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <atomic>

#include "runtime/task_graph.h"

namespace dagchol {

/// Work whose shape is known only as it goes: serial steps, each followed by a stage of independent items.
class StagedJob {
 public:
  virtual ~StagedJob() = default;
  /// Does the next serial step. Returns the number of items that follow it, or 0 when the job is done.
  virtual Index advance(int worker) = 0;
  virtual void work(Index item, int worker) = 0;

  void runAlone(int worker) {
    for (Index items = advance(worker); items > 0; items = advance(worker)) {
      for (Index item = 0; item < items; ++item) work(item, worker);
    }
  }
};

/// Lets several tasks of a graph share a StagedJob. The last to arrive at the end of a stage does the serial step,
/// while the threads of the others are free for other tasks.
class Gang {
 public:
  /// The job starts when `openers` tasks have called step() or leave(); `members` of them stay for the rest.
  /// `stageEvent` is the gang's own; `doneEvent` is signalled once, at the end.
  void form(Index openers, Index members, Index stageEvent, Index doneEvent) {
    m_absent = openers;
    m_members = members;
    m_stageEvent = stageEvent;
    m_doneEvent = doneEvent;
  }

  /// One step of a member: an item, or its arrival at the end of the stage. So an executor sees every item as a piece
  /// of work of its own.
  Step step(StagedJob& job, Index priority, int worker) {
    if (m_done) return Step::finish();
    if (const Index item = m_next++; item < m_items) {
      job.work(item, worker);
      return Step::wait({}, priority);
    }
    Step step = Step::wait({m_stageEvent, m_stage + 1}, priority);
    step.signals = arrive(job, worker);
    return step;
  }

  /// The only step of an opener that is no member.
  Step leave(StagedJob& job, int worker) {
    Step step = Step::finish();
    step.signals = arrive(job, worker);
    return step;
  }

 private:
  std::array<Index, 2> arrive(StagedJob& job, int worker) {
    if (--m_absent > 0) return {kNone, kNone};
    m_items = job.advance(worker);
    m_done = m_items == 0;
    m_next = 0;
    m_absent = m_members;
    ++m_stage;
    return {m_stageEvent, m_done ? m_doneEvent : kNone};
  }

  std::atomic<Index> m_absent{0};
  std::atomic<Index> m_next{0};
  Index m_members = 0;
  Index m_items = 0;
  Index m_stage = 0;
  Index m_stageEvent = kNone;
  Index m_doneEvent = kNone;
  bool m_done = false;
};

}  // namespace dagchol
