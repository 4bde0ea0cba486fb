// SPDX-License-Identifier: MPL-2.0
#include "platform/fence.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "platform/stand_ins.h"

namespace dagchol::platform {
namespace {

#ifdef _WIN32

/// The state of rand() belongs to a thread, and Windows sends no SIGTERM.
void callAndRepair(const std::function<void()>& call) { std::thread(call).join(); }

#else

/// Points rand() at a state of its own while it lives, where rand() is random(), as in glibc.
class BorrowedRandomState {
 public:
  BorrowedRandomState() : m_host(initstate(1, m_state.data(), m_state.size())) {}
  BorrowedRandomState(const BorrowedRandomState&) = delete;
  BorrowedRandomState& operator=(const BorrowedRandomState&) = delete;
  ~BorrowedRandomState() { setstate(m_host); }

 private:
  /// As large as the default state, so that the numbers are the same as from that.
  alignas(std::int32_t) std::array<char, 128> m_state{};
  char* m_host;
};

/// Puts back the host's handlers with their flags. Until then the calling thread takes SIGABRT and holds SIGTERM.
class SavedSignals {
 public:
  SavedSignals() {
    sigaction(SIGABRT, nullptr, &m_abort);
    sigaction(SIGTERM, nullptr, &m_terminate);
    pthread_sigmask(SIG_SETMASK, nullptr, &m_mask);
    sigset_t during = m_mask;
    sigaddset(&during, SIGTERM);
    sigdelset(&during, SIGABRT);
    pthread_sigmask(SIG_SETMASK, &during, nullptr);
  }
  SavedSignals(const SavedSignals&) = delete;
  SavedSignals& operator=(const SavedSignals&) = delete;
  ~SavedSignals() {
    sigaction(SIGABRT, &m_abort, nullptr);
    sigaction(SIGTERM, &m_terminate, nullptr);
    pthread_sigmask(SIG_SETMASK, &m_mask, nullptr);
  }

  /// Returns whether SIGTERM's handler had been replaced.
  bool takeBackTerminate() const {
    struct sigaction now {};
    sigaction(SIGTERM, nullptr, &now);
    return now.sa_handler != m_terminate.sa_handler && sigaction(SIGTERM, &m_terminate, nullptr) == 0;
  }

 private:
  struct sigaction m_abort {};
  struct sigaction m_terminate {};
  sigset_t m_mask{};
};

/// The intruder installs its handlers first of all, and a second thread takes SIGTERM back at once.
void callAndRepair(const std::function<void()>& call) {
  const BorrowedRandomState random;
  const SavedSignals signals;
  std::atomic<bool> watching{false};
  std::atomic<bool> returned{false};
  std::thread watcher([&] {
    watching = true;
    while (!returned && !signals.takeBackTerminate()) std::this_thread::yield();
  });
  while (!watching) std::this_thread::yield();
  call();
  returned = true;
  watcher.join();
}

#endif

}  // namespace

void callFenced(const Intruder& intruder, const std::function<void()>& call) {
  static std::mutex turn;
  const std::lock_guard<std::mutex> lock(turn);
  if (!callWithStandIns(intruder, call)) callAndRepair(call);
}

}  // namespace dagchol::platform
