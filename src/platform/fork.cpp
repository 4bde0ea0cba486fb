// SPDX-License-Identifier: MPL-2.0
#include "platform/fork.h"

#include <atomic>

#ifndef _WIN32
#include <pthread.h>
#endif
#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#endif

namespace dagchol::platform {
namespace {

std::atomic<bool> inForkedChild{false};
std::atomic<bool> parentHadThreads{false};
std::atomic<bool> lostAnyThread{false};

[[maybe_unused]] bool mayHaveThreads() {
#if __has_include(<sys/single_threaded.h>)
  return __libc_single_threaded == 0;
#else
  return true;
#endif
}

}  // namespace

void noteThreadsStarted() {
#ifndef _WIN32
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { inForkedChild = true; });
#endif
}

bool threadsWereLostInFork() { return inForkedChild; }

void watchForks() {
#ifndef _WIN32
  [[maybe_unused]] static const int registered = pthread_atfork(
      [] { parentHadThreads = mayHaveThreads(); }, nullptr, [] { lostAnyThread = lostAnyThread || parentHadThreads; });
#endif
}

bool anyThreadWasLostInFork() { return lostAnyThread; }

}  // namespace dagchol::platform
