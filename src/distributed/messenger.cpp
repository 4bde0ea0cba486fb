// SPDX-License-Identifier: MPL-2.0
#include "distributed/messenger.h"

#include <glob.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <thread>

namespace dagchol::distributed {
namespace {

/// A round takes in one message, so this many pass between two naps.
constexpr int kRoundsPerNap = 6;
/// Longer naps leave more to the workers, and keep other ranks waiting.
constexpr std::chrono::microseconds kNapBesideWork(400), kNapWhenIdle(30);

/// StarPU 1.3 has no call that says so, but it names its thread.
bool programRunsStarpuMpi() {
  glob_t files{};
  bool found = false;
  if (glob("/proc/self/task/*/comm", 0, nullptr, &files) != 0) return false;
  for (std::size_t k = 0; k < files.gl_pathc && !found; ++k) {
    std::FILE* const file = std::fopen(files.gl_pathv[k], "r");
    if (file == nullptr) continue;
    char name[32] = {};
    found = std::fgets(name, sizeof name, file) != nullptr && std::strcmp(name, "MPI\n") == 0;
    std::fclose(file);
  }
  globfree(&files);
  return found;
}

}  // namespace

bool startMessenger(MPI_Comm comm, const starpu::Session& session) noexcept {
  static bool started = false;
  if (started) return true;
  if (session.isBorrowed() && programRunsStarpuMpi()) return false;
  const starpu::Switch unbound("STARPU_MPI_NOBIND");
  starpu_mpi_init_comm(nullptr, nullptr, 0, comm);
  // StarPU has asked for errors to be returned, which would let those of the solver's own exchanges pass unseen.
  MPI_Comm_set_errhandler(comm, MPI_ERRORS_ARE_FATAL);
  started = true;
  return true;
}

void quietMessenger(const Communicator& ranks) noexcept {
  constexpr starpu_mpi_tag_t kTagOfNoTransfer = INT64_MAX;
  char bytes[2] = {};
  starpu_data_handle_t handles[2];
  for (const int k : {0, 1}) {
    starpu_variable_data_register(&handles[k], STARPU_MAIN_RAM, reinterpret_cast<std::uintptr_t>(bytes + k), 1);
    starpu_data_set_sequential_consistency_flag(handles[k], 0);
  }
  const auto ended = [](void* /*unused*/) {};
  starpu_mpi_irecv_detached(handles[0], ranks.rank(), kTagOfNoTransfer, ranks.handle(), ended, nullptr);
  starpu_mpi_isend_detached(handles[1], ranks.rank(), kTagOfNoTransfer, ranks.handle(), ended, nullptr);
  // This waits until the transfers have let go of their data, which follows their last calls to MPI.
  for (starpu_data_handle_t handle : handles) starpu_data_unregister(handle);
}

void Pacer::start(MPI_Comm comm) noexcept {
  // StarPU's statistics index an array by the destination.
  if (std::getenv("STARPU_COMM_STATS") != nullptr) return;
  m_comm = comm;
  starpu_variable_data_register(&m_token, STARPU_MAIN_RAM, reinterpret_cast<std::uintptr_t>(&m_byte), sizeof m_byte);
  starpu_data_set_sequential_consistency_flag(m_token, 0);
  m_window.open(0);
  beginRound();
}

void Pacer::stop() noexcept {
  m_stopping = true;
  m_window.awaitAll();
  if (m_token) starpu_data_unregister(m_token);
}

void Pacer::beginRound() {
  const auto ended = [](void* self) { static_cast<Pacer*>(self)->endRound(); };
  starpu_mpi_isend_detached(m_token, MPI_PROC_NULL, 0, m_comm, ended, this);
}

void Pacer::endRound() {
  if (m_stopping) return m_window.close(0);
  if (++m_quietRounds == kRoundsPerNap) {
    m_quietRounds = 0;
    std::this_thread::sleep_for(busyWorkers > 0 ? kNapBesideWork : kNapWhenIdle);
  }
  beginRound();
}

}  // namespace dagchol::distributed
