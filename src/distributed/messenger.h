// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <starpu_mpi.h>

#include <atomic>

#include "adapters/starpu/instance.h"
#include "adapters/starpu/window.h"
#include "distributed/communicator.h"

namespace dagchol::distributed {

/// Starts StarPU-MPI, unless it runs. Returns false if it is the program's own. It is never shut down, since that is a
/// barrier on MPI_COMM_WORLD, of which only some ranks may use a solver.
bool startMessenger(MPI_Comm comm, const starpu::Session& session) noexcept;

/// Once every transfer has ended, returns when StarPU-MPI's thread will make no further call to MPI. That thread may
/// still be listening for a message that it no longer expects, and stops only when one comes: so this sends one.
void quietMessenger(const Communicator& ranks) noexcept;

/// StarPU-MPI's thread polls for as long as a transfer is pending, and where it has no core of its own it takes half
/// of a worker's. This makes it sleep between polls. A send to no one ends in the round of polling in which it begins,
/// so its callback, which begins the next, runs once in every round.
class Pacer {
 public:
  Pacer() : m_window(1) {}
  Pacer(const Pacer&) = delete;
  Pacer& operator=(const Pacer&) = delete;

  void start(MPI_Comm comm) noexcept;
  void stop() noexcept;

  /// A transfer has ended, so others are likely to follow.
  void noteTransfer() { m_quietRounds = 0; }
  /// Workers that are in a task. While there is none, the core is free and messages are awaited.
  std::atomic<int> busyWorkers{0};

 private:
  void beginRound();
  void endRound();

  starpu::Window m_window;
  starpu_data_handle_t m_token = nullptr;
  char m_byte = 0;
  MPI_Comm m_comm = MPI_COMM_NULL;
  std::atomic<int> m_quietRounds{0};
  std::atomic<bool> m_stopping{false};
};

}  // namespace dagchol::distributed
