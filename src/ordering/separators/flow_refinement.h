// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/poll.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// Replaces `separator` by the lightest one in a band around it, if that is cheaper. A minimum cut finds improvements
/// that take too many moves for a local search.
void refineByFlow(const Level& level, Separator& separator, const Poll& poll);

}  // namespace dagchol
