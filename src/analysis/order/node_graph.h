// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/merged_graph.h"
#include "matrix/pattern.h"

namespace dagchol {

/// Where the runs of consecutive indistinguishable unknowns begin, and last the size. Empty if there are too few.
Array<Index> findRuns(const Pattern& pattern, const ForkJoin& loops);

/// The graph of a pattern, with indistinguishable unknowns merged where that pays. Those that are consecutive, as the
/// unknowns of a mesh node usually are, are found in the pattern itself, so that the far larger graph of the single
/// unknowns is never formed.
MergedGraph mergedGraphOf(const Pattern& pattern, const ForkJoin& loops);

}  // namespace dagchol
