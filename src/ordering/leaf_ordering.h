// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"
#include "ordering/poll.h"

namespace dagchol {

/// Orders `vertices` by minimum degree, with their other neighbours (the separators around them) as the halo.
std::vector<Index> orderLeaf(const Graph& graph, const std::vector<Index>& vertices, const Poll& poll);

}  // namespace dagchol
