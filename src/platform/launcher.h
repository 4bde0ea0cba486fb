// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol::platform {

/// How many ranks of the whole MPI job run on the calling thread's processors, as far as the launcher's environment
/// tells. It asks no other rank, and is 1 if it cannot tell.
int ranksOnTheseProcessors();

}  // namespace dagchol::platform
