// SPDX-License-Identifier: MPL-2.0
#include "platform/fork.h"

#include <atomic>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace dagchol::platform {
namespace {

std::atomic<bool> inForkedChild{false};

}  // namespace

void noteThreadsStarted() {
#ifndef _WIN32
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { inForkedChild = true; });
#endif
}

bool threadsWereLostInFork() { return inForkedChild; }

}  // namespace dagchol::platform
