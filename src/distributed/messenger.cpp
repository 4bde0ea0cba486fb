// SPDX-License-Identifier: MPL-2.0
#include "distributed/messenger.h"

#include <chrono>
#include <climits>
#include <thread>

#include "support/bad_input.h"

namespace dagchol::distributed {
namespace {

using Action = RankProgram::Action;

/// MPI moves a long message in many polls, so this many pass between two naps.
constexpr int kPollsPerNap = 6;
/// Longer naps leave more to the workers, and keep other ranks waiting.
constexpr std::chrono::microseconds kNapBesideWork(400), kNapWhenIdle(30);
/// Every scalar is made of these.
constexpr Offset kBytesPerWord = sizeof(std::uint32_t);

}  // namespace

Messenger::Messenger(const Communicator& ranks, const RankProgram& program, FunctionRef<Bytes(Index datum)> bytesOf,
                     Delivery delivery, starpu::Window& window, bool sharesCore)
    : m_comm(ranks.handle()), m_delivery(delivery), m_window(window), m_sharesCore(sharesCore) {
  for (const Action& action : program.actions) {
    if (action.kind == Action::kRun) continue;
    const Bytes bytes = bytesOf(action.what);
    if (action.tag > ranks.highestTag() || bytes.count / kBytesPerWord > INT_MAX)
      throw BadInput("the factor needs more messages, or longer ones, than this MPI can number; try another blockSize");
    m_transfers.push_back({this, &action, bytes, nullptr});
  }
  m_granted.resize(m_transfers.size());
  m_flying.reserve(m_transfers.size());
  m_requests.reserve(m_transfers.size());
  m_done.resize(m_transfers.size());
}

void Messenger::submitNext(starpu_data_handle_t handle) {
  Transfer& transfer = m_transfers[m_submitted++];
  transfer.handle = handle;
  m_window.open(transfer.action->epoch);
  const auto granted = [](void* argument) {
    auto* const ready = static_cast<Transfer*>(argument);
    Messenger& self = *ready->messenger;
    const std::lock_guard<std::mutex> lock(self.m_mutex);
    self.m_granted[self.m_grantedCount] = ready;
    ++self.m_grantedCount;
    self.m_wake.notify_one();
  };
  starpu_data_acquire_cb(handle, transfer.action->kind == Action::kSend ? STARPU_R : STARPU_W, granted, &transfer);
}

void Messenger::start(Transfer& transfer) {
  const Action& action = *transfer.action;
  const auto words = static_cast<int>(transfer.bytes.count / kBytesPerWord);
  const auto tag = static_cast<int>(action.tag);
  m_flying.push_back(&transfer);
  MPI_Request* const request = &m_requests.emplace_back();
  if (action.kind == Action::kReceive) {
    MPI_Irecv(transfer.bytes.data, words, MPI_UINT32_T, action.peer, tag, m_comm, request);
  } else if (m_delivery == Delivery::OnRequest) {
    MPI_Issend(transfer.bytes.data, words, MPI_UINT32_T, action.peer, tag, m_comm, request);
  } else {
    MPI_Isend(transfer.bytes.data, words, MPI_UINT32_T, action.peer, tag, m_comm, request);
  }
}

bool Messenger::poll() {
  const Index before = m_started;
  while (m_started < m_grantedCount) start(*m_granted[m_started++]);
  int done = 0;
  if (!m_requests.empty())
    MPI_Testsome(sizeOf(m_requests), m_requests.data(), &done, m_done.data(), MPI_STATUSES_IGNORE);
  // From the back, so that no request moves before it is taken out.
  std::sort(m_done.begin(), m_done.begin() + done, std::greater<>());
  for (int k = 0; k < done; ++k) {
    const Transfer& transfer = *std::exchange(m_flying[m_done[k]], m_flying.back());
    m_requests[m_done[k]] = m_requests.back();
    m_flying.pop_back();
    m_requests.pop_back();
    starpu_data_release(transfer.handle);
    m_window.close(transfer.action->epoch);
    ++m_ended;
  }
  return done > 0 || m_started > before;
}

void Messenger::taskEnds() {
  if (--m_busyWorkers == 0 && m_sharesCore) m_wake.notify_one();
}

void Messenger::nap() {
  std::unique_lock<std::mutex> lock(m_mutex);
  if (m_started == m_grantedCount) m_wake.wait_for(lock, m_busyWorkers > 0 ? kNapBesideWork : kNapWhenIdle);
}

void Messenger::awaitBefore(Index end) {
  for (int quiet = 0; m_ended < m_submitted && !m_window.hasEndedBefore(end);) {
    quiet = poll() ? 0 : quiet + 1;
    if (quiet < kPollsPerNap) continue;
    m_sharesCore || m_flying.empty() ? nap() : std::this_thread::yield();
    quiet = 0;
  }
  m_window.awaitBefore(end);
  // A worker may not yet have left the call in which it granted a transfer that has since ended.
  const std::lock_guard<std::mutex> lock(m_mutex);
}

}  // namespace dagchol::distributed
