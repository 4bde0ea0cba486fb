// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/poll.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// Adds or drops coarse levels, so that the last is of the size at which the trials of multilevelSeparator() start.
void completeHierarchy(Hierarchy& levels, const Poll& poll, const ForkJoin& loops);

/// A separator of the finest level. Each of the `trials` coarsens the last level further in its own random way,
/// grows separators there and refines the best on the way back. The better half of the trials goes on
/// to each finer level.
Separator multilevelSeparator(const Hierarchy& levels, Index trials, std::uint64_t seed, const Poll& poll,
                              const ForkJoin& loops);

}  // namespace dagchol
