// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "platform/affinity.h"

namespace dagchol::platform {

/// OMP_PROC_BIND and its like narrow the program's first thread to one of OpenMP's places, and new threads inherit
/// that. If this is why the calling thread's mask is `own`, returns the processors of all the places. Otherwise, and
/// in a parallel region, where the other places are taken, it is empty.
CpuList cpusBeforeOpenMpBinding(const CpuList& own);

}  // namespace dagchol::platform
