// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <starpu.h>

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "adapters/starpu/window.h"
#include "distributed/communicator.h"
#include "distributed/plan/rank_program.h"

namespace dagchol::distributed {

struct Bytes {
  void* data = nullptr;
  Offset count = 0;
};

/// How a transfer begins.
enum class Delivery {
  /// MPI keeps what arrives early. It is for small data.
  AtOnce,
  /// Only when the receiver has room for it, which takes a round trip.
  OnRequest
};

/// Makes the transfers of one RankProgram. StarPU says when a datum may be sent or overwritten, and the thread that
/// submits the tasks, which would otherwise sleep, makes every call to MPI.
///
/// StarPU-MPI is left to the program. It has one thread, one table of tags and one listener for the whole process, so
/// two users disturb each other, and it needs MPI_THREAD_MULTIPLE.
///
/// Once it is made it allocates nothing and throws nothing.
class Messenger {
 public:
  /// Throws BadInput if MPI cannot carry the transfers. With `sharesCore` it sleeps between polls.
  Messenger(const Communicator& ranks, const RankProgram& program, FunctionRef<Bytes(Index datum)> bytesOf,
            Delivery delivery, starpu::Window& window, bool sharesCore);

  /// Submits the program's next transfer, which counts in its epoch of the window until it has ended.
  void submitNext(starpu_data_handle_t handle);
  /// Starts the transfers that are ready, and ends those that are done. Returns whether there was any.
  bool poll();
  /// Polls until the window's groups below `end` have ended.
  void awaitBefore(Index end);

  /// Workers call these around each task. While none is in one, the core is free and messages are awaited.
  void taskBegins() { ++m_busyWorkers; }
  void taskEnds();

 private:
  struct Transfer {
    Messenger* messenger;
    const RankProgram::Action* action;
    Bytes bytes;
    starpu_data_handle_t handle;
  };

  void start(Transfer& transfer);
  void nap();

  MPI_Comm m_comm;
  Delivery m_delivery;
  starpu::Window& m_window;
  bool m_sharesCore;
  Array<Transfer> m_transfers;
  Index m_submitted = 0;
  Index m_ended = 0;

  std::mutex m_mutex;
  std::condition_variable m_wake;
  /// Every transfer whose datum StarPU has granted, in that order. Those before m_started are in MPI's hands.
  Array<Transfer*> m_granted;
  std::atomic<Index> m_grantedCount{0};
  Index m_started = 0;
  std::atomic<int> m_busyWorkers{0};

  /// The transfers in flight, their requests, and room for MPI_Testsome's answer.
  Array<Transfer*> m_flying;
  Array<MPI_Request> m_requests;
  Array<int> m_done;
};

}  // namespace dagchol::distributed
