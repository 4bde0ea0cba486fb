// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol::platform {

/// Says that the process has threads which a fork would lose.
void noteThreadsStarted();

/// Whether this process was forked from one that had called noteThreadsStarted().
bool threadsWereLostInFork();

/// Starts to watch for forks, on behalf of a runtime whose threads the program may have started itself.
void watchForks();

/// Whether, since then, this process was forked from one that has ever had a second thread.
bool anyThreadWasLostInFork();

}  // namespace dagchol::platform
