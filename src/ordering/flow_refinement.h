// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/separator.h"

namespace dagchol {

/// Replaces `separator` by the lightest one in a band around it, if that is cheaper. On each side the band is up to
/// `width` times as heavy as the separator. A minimum cut finds improvements that take too many moves for a local
/// search.
void refineByFlow(const Level& level, Separator& separator, Index width);

}  // namespace dagchol
