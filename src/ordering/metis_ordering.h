// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"

namespace dagchol {

/// Whether METIS is there, and its index type can count the graph's edges. The first call loads it.
bool metisCanOrder(const Graph& graph);

/// METIS_NodeND's order. Calls from several threads take turns. The host's rand() sequence and signal handlers are
/// left alone. Throws std::bad_alloc when METIS runs out of memory.
Array<Index> metisOrder(const Graph& graph);

}  // namespace dagchol
