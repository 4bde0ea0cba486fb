// SPDX-License-Identifier: MPL-2.0
#include "adapters/starpu/submission.h"

#include <utility>

namespace dagchol::starpu {
namespace {

/// A task's argument, which StarPU frees with it.
struct Call {
  void (*function)(void*);
  void* argument;
  unsigned lastWorker;
};

/// A task knows where its data lies, so it ignores the buffers that StarPU passes.
void runTask(void** /*buffers*/, void* packed) {
  Call call{};
  starpu_codelet_unpack_args(packed, &call);
  call.function(call.argument);
}

int mayRun(unsigned worker, starpu_task* task, unsigned /*implementation*/) {
  Call call{};
  starpu_codelet_unpack_args(task->cl_arg, &call);
  return worker <= call.lastWorker;
}

starpu_codelet* codelet() {
  static starpu_codelet result = [] {
    starpu_codelet made;
    starpu_codelet_init(&made);
    made.where = STARPU_CPU;
    made.cpu_funcs[0] = runTask;
    made.can_execute = mayRun;
    made.nbuffers = STARPU_VARIABLE_NBUFFERS;
    made.name = "dagcholesky";
    return made;
  }();
  return &result;
}

}  // namespace

int Workers::current() const {
  const std::vector<int>& workers = m_session.workers();
  return static_cast<int>(std::find(workers.begin(), workers.end(), starpu_worker_get_id()) - workers.begin());
}

void Workers::submit(Span<starpu_data_descr> accesses, bool urgent, void (*function)(void*), void* argument) const {
  const Call call{function, argument, static_cast<unsigned>(m_session.workers().back())};
  const int priority = std::min(STARPU_DEFAULT_PRIO + (urgent ? 1 : 0), starpu_sched_get_max_priority());
  // It fails only if no worker can take the task, and a session's workers can.
  starpu_task_insert(codelet(), STARPU_DATA_MODE_ARRAY, accesses.data(), accesses.size(), STARPU_VALUE, &call,
                     sizeof call, STARPU_PRIORITY, priority, 0);
}

Submission::Submission(const Workers& workers, const TaskFlow& flow, FlowBody body, Index groups)
    : window(groups),
      m_workers(workers),
      m_flow(flow),
      m_body(body),
      m_handles(flow.data(), nullptr),
      m_tickets(flow.tasks()),
      m_accesses(flow.mostAccesses()) {}

void Submission::enrol(Index datum, void* data, Offset bytes) {
  if (bytes > 0) {
    starpu_variable_data_register(&m_handles[datum], STARPU_MAIN_RAM, reinterpret_cast<std::uintptr_t>(data), bytes);
  } else {
    starpu_void_data_register(&m_handles[datum]);
  }
  // The program may have changed the default.
  starpu_data_set_sequential_consistency_flag(m_handles[datum], 1);
}

void Submission::retire(Index datum) { starpu_data_unregister_submit(std::exchange(m_handles[datum], nullptr)); }

void Submission::submit(Index task, Index group) {
  const Span<const Index> data = m_flow.accesses(task);
  // Not STARPU_COMMUTE, which would change the order of sums.
  for (Index k = 0; k < data.size(); ++k)
    m_accesses[k] = {m_handles[data[k]], k < m_flow.writes(task).size() ? STARPU_RW : STARPU_R};
  m_tickets[task] = {this, task, group};
  window.open(group);
  const auto run = [](void* argument) {
    const Ticket ticket = *static_cast<Ticket*>(argument);
    Submission& self = *ticket.submission;
    self.guard.run([&] { self.m_body(ticket.task, self.m_workers.current()); });
    self.window.close(ticket.group);
  };
  m_workers.submit({m_accesses.data(), m_accesses.data() + data.size()}, m_flow.isUrgent(task), run, &m_tickets[task]);
}

}  // namespace dagchol::starpu
