// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/separators/level.h"

namespace dagchol {

/// Chooses which of the vertices in [first, last) form one vertex of the next coarser level, and links the members of
/// each group in a ring through `nextMember`. Returns the number of groups.
Index groupVertices(const Level& level, Index first, Index last, Random random, Index* nextMember);

}  // namespace dagchol
