// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"
#include "ordering/poll.h"

namespace dagchol {

/// A vertex with more neighbours than this is ordered last without a look: updating it would take quadratic time.
Index denseDegree(const Graph& graph);

/// Approximate minimum degree for the vertices below `interior`. The others are a halo: they count in the degrees but
/// are not eliminated, and their edges to one another may be left out. Returns the interior vertices in order.
std::vector<Index> minimumDegree(const Graph& graph, Index interior, const Poll& poll);

}  // namespace dagchol
