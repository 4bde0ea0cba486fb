// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol::platform {

/// Says that the process has threads which a fork would lose.
void noteThreadsStarted();

/// Whether this process was forked from one that had called noteThreadsStarted().
bool threadsWereLostInFork();

}  // namespace dagchol::platform
