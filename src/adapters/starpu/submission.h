// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <starpu.h>

#include "adapters/starpu/instance.h"
#include "adapters/starpu/window.h"
#include "runtime/flow_executor.h"
#include "runtime/task_guard.h"

namespace dagchol::starpu {

/// Turns calls into StarPU tasks that only a session's workers take.
class Workers {
 public:
  explicit Workers(const Session& session) : m_session(session) {}

  int count() const { return sizeOf(m_session.workers()); }
  /// The calling thread's place among them, or count().
  int current() const;
  /// function(argument), after the earlier tasks that `accesses` conflict with. The task may outlive this object.
  void submit(Span<starpu_data_descr> accesses, bool urgent, void (*function)(void*), void* argument) const;

 private:
  const Session& m_session;
};

/// Hands the tasks of one flow to StarPU. Once it is made it allocates nothing and throws nothing, so that a stream is
/// never left half submitted.
class Submission {
 public:
  Submission(const Workers& workers, const TaskFlow& flow, FlowBody body, Index groups);

  /// Null until it is registered. A handle takes several kilobytes, so it should live only while tasks name it.
  starpu_data_handle_t handle(Index datum) const { return m_handles[datum]; }
  /// Registers a datum. In shared memory its handle need only stand for it, and has no bytes.
  void enrol(Index datum, void* data = nullptr, Offset bytes = 0);
  /// Unregisters a datum once its submitted tasks have ended.
  void retire(Index datum);
  /// Every datum of the task must be registered.
  void submit(Index task, Index group);

  Window window;
  TaskGuard guard;

 private:
  struct Ticket {
    Submission* submission;
    Index task;
    Index group;
  };

  const Workers& m_workers;
  const TaskFlow& m_flow;
  FlowBody m_body;
  std::vector<starpu_data_handle_t> m_handles;
  std::vector<Ticket> m_tickets;
  std::vector<starpu_data_descr> m_accesses;
};

}  // namespace dagchol::starpu
