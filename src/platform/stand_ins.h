// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "platform/fence.h"

namespace dagchol::platform {

/// Runs call() while the intruder's calls to signal(), raise(), rand() and srand() go to stand-ins that touch nothing
/// of the process. Returns false, without running it, if they cannot be redirected. Calls must not overlap.
bool callWithStandIns(const Intruder& intruder, const std::function<void()>& call);

}  // namespace dagchol::platform
