// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/ordering.h"
#include "ordering/poll.h"

namespace dagchol {

/// A vertex with more neighbours than this is ordered last without a look: updating it would take quadratic time.
Index denseDegree(const Graph& graph);

/// Approximate minimum degree for the vertices below `interior`. The others are a halo: they count in the degrees but
/// are not eliminated, and their edges to one another may be left out.
///
/// The result covers the interior. Its tree has `parent` and `below`, which the elimination gives for free, but no
/// totals; a vertex whose parent is in the halo is a root. The tree is empty if dense vertices were set aside.
Ordering minimumDegree(const Graph& graph, Index interior, const Poll& poll);

}  // namespace dagchol
