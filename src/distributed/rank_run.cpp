// SPDX-License-Identifier: MPL-2.0
#include "distributed/rank_run.h"

#include <cstdlib>

#include "adapters/starpu/submission.h"
#include "distributed/messenger.h"
#include "matrix/input.h"

namespace dagchol::distributed {
namespace {

using Action = RankProgram::Action;

/// What the end of a transfer of one epoch must tell.
struct Receipt {
  starpu::Window* window;
  Pacer* pacer;
  Index epoch;
};

void transfer(const Action& action, starpu_data_handle_t handle, Delivery delivery, MPI_Comm comm, Receipt& receipt) {
  const auto ended = [](void* argument) {
    const Receipt done = *static_cast<Receipt*>(argument);
    done.pacer->noteTransfer();
    done.window->close(done.epoch);
  };
  receipt.window->open(receipt.epoch);
  if (action.kind == Action::kReceive) {
    starpu_mpi_irecv_detached(handle, action.peer, action.tag, comm, ended, &receipt);
  } else if (delivery == Delivery::OnRequest) {
    starpu_mpi_issend_detached(handle, action.peer, action.tag, comm, ended, &receipt);
  } else {
    starpu_mpi_isend_detached(handle, action.peer, action.tag, comm, ended, &receipt);
  }
}

}  // namespace

RankWorkers::RankWorkers(const Communicator& ranks, int requested)
    : m_ranks(ranks), m_session(requested == 0 && std::getenv("STARPU_NCPU") ? 0 : wanted(ranks, requested)) {
  if (count() == 0) throw BadInput("StarPU could not start, or has no CPU worker");
  if (starpu_worker_get_id() >= 0) throw BadInput("a distributed solver cannot be called from a task of StarPU");
  // The tasks would go on using the first copy of what StarPU moves between its memory nodes.
  if (starpu_memory_nodes_get_numa_count() > 1) throw BadInput("a distributed solver cannot run with STARPU_USE_NUMA");
}

void RankWorkers::run(const RankProgram& program, FunctionRef<Bytes(Index datum)> bytesOf, Delivery delivery,
                      FlowBody body) const {
  Pacer pacer;
  const auto counted = [&](Index task, int worker) {
    ++pacer.busyWorkers;
    body(task, worker);
    --pacer.busyWorkers;
  };
  const starpu::Workers workers(m_session);
  starpu::Submission submission(workers, program.flow, counted, program.epochs());
  Array<Receipt> receipts(program.epochs());
  for (Index epoch = 0; epoch < program.epochs(); ++epoch) receipts[epoch] = {&submission.window, &pacer, epoch};
  m_ranks.rollCall();

  // From here to the end of the stream nothing may throw.
  const bool ownMessenger = program.communicates && startMessenger(m_ranks.handle(), m_session);
  if (ownMessenger && count() >= m_ranks.processors()) pacer.start(m_ranks.handle());
  for (Index k = 0; k < sizeOf(program.actions); ++k) {
    const Action& action = program.actions[k];
    submission.window.awaitBefore(program.awaited[action.epoch]);
    for (const Index datum : program.dataOf(action)) {
      if (submission.handle(datum)) continue;
      const Bytes bytes = bytesOf(datum);
      submission.enrol(datum, bytes.data, bytes.count);
    }
    if (action.kind == Action::kRun) {
      submission.submit(action.what, action.epoch);
    } else {
      transfer(action, submission.handle(action.what), delivery, m_ranks.handle(), receipts[action.epoch]);
    }
    for (const Index datum : program.dataOf(action)) {
      if (program.lastAction[datum] == k) submission.retire(datum);
    }
  }
  submission.window.awaitAll();
  pacer.stop();
  if (program.communicates) quietMessenger(m_ranks);
  submission.guard.rethrow();
}

}  // namespace dagchol::distributed
