// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"

namespace dagchol::distributed {

/// The rank that stores and computes each part of the factor.
struct Mapping {
  Array<int> ofSubtree;
  Array<int> ofBlock;
};

/// Proportional mapping: a node shares its ranks among its children by their work. The ranks of a node form a grid,
/// whose rows take the node's block rows in turn. In each row the least loaded rank takes that row's part of a panel.
Mapping mapToRanks(const SymbolicFactor& symbolic, int ranks);

}  // namespace dagchol::distributed
