// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/components.h"
#include "ordering/ordering.h"
#include "ordering/poll.h"

namespace dagchol {

/// A multilevel nested dissection with minimum degree at the leaves, in the numbering of the original graph.
Ordering nestedDissection(const Components& components, const Poll& poll, const ForkJoin& loops);

}  // namespace dagchol
