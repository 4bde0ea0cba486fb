// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/nodes/assembly_tree.h"

namespace dagchol {

/// Fills the rowList of a tree whose rows are counted. `graph` is the one whose vertices `vertexOrder` places.
void listRows(AssemblyTree& tree, const Graph& graph, const VertexOrder& vertexOrder, const ForkJoin& loops);

}  // namespace dagchol
