// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/ordering.h"
#include "ordering/poll.h"

namespace dagchol {

/// Orders `vertices` by minimum degree, with their other neighbours (the separators around them) as the halo.
/// The tree is as minimumDegree() leaves it.
///
/// `scratch` has an entry for each vertex of the graph: those of the halo must be kNone, and those of `vertices` are
/// overwritten. Leaves are not adjacent, so they can share it.
Ordering orderLeaf(const Graph& graph, const Array<Index>& vertices, Array<Index>& scratch, const Poll& poll);

}  // namespace dagchol
