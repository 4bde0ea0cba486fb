// SPDX-License-Identifier: MPL-2.0
#include "distributed/rank_run.h"

#include <cstdlib>
#include <optional>

#include "adapters/starpu/submission.h"
#include "support/bad_input.h"
#include "support/on_exit.h"

namespace dagchol::distributed {
namespace {

using Action = RankProgram::Action;

/// While it submits, the calling thread polls after so many actions.
constexpr Index kActionsPerPoll = 16;

}  // namespace

RankWorkers::RankWorkers(const Communicator& ranks, int requested)
    : m_ranks(ranks), m_session(requested == 0 && std::getenv("STARPU_NCPU") ? 0 : wanted(ranks, requested)) {
  if (count() == 0)
    throw BadInput("StarPU has no CPU worker, or could not start. It needs a folder to write in, such as TMPDIR");
  if (starpu_worker_get_id() >= 0) throw BadInput("a distributed solver cannot be called from a task of StarPU");
  // The tasks would go on using the first copy of what StarPU moves between its memory nodes.
  if (starpu_memory_nodes_get_numa_count() > 1) throw BadInput("a distributed solver cannot run with STARPU_USE_NUMA");
}

void RankWorkers::run(const RankProgram& program, FunctionRef<Bytes(Index datum)> bytesOf, Delivery delivery,
                      FlowBody body) const {
  std::optional<Messenger> messenger;
  const auto counted = [&](Index task, int worker) {
    messenger->taskBegins();
    const OnExit end([&] { messenger->taskEnds(); });
    body(task, worker);
  };
  const starpu::Workers workers(m_session);
  starpu::Submission submission(workers, program.flow, counted, program.epochs());
  messenger.emplace(m_ranks, program, bytesOf, delivery, submission.window, count() >= m_ranks.processors());
  m_ranks.rollCall();

  // From here to the end of the stream nothing may throw.
  for (Index k = 0; k < sizeOf(program.actions); ++k) {
    const Action& action = program.actions[k];
    if (k % kActionsPerPoll == 0) messenger->poll();
    messenger->awaitBefore(program.awaited[action.epoch]);
    for (const Index datum : program.dataOf(action)) {
      if (submission.handle(datum)) continue;
      const Bytes bytes = bytesOf(datum);
      submission.enrol(datum, bytes.data, bytes.count);
    }
    if (action.kind == Action::kRun) {
      submission.submit(action.what, action.epoch);
    } else {
      messenger->submitNext(submission.handle(action.what));
    }
    for (const Index datum : program.dataOf(action)) {
      if (program.lastAction[datum] == k) submission.retire(datum);
    }
  }
  messenger->awaitBefore(program.epochs());
  submission.guard.rethrow();
}

}  // namespace dagchol::distributed
