// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/blocks/block_dag.h"

namespace dagchol {

/// Fills the lists of updates of blocks that have been cut.
void listUpdates(BlockDag& dag, const AssemblyTree& tree, const Subtrees& subtrees, const ForkJoin& loops);

}  // namespace dagchol
