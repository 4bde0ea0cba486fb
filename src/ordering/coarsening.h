// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/level.h"

namespace dagchol {

/// Joins the vertices of `fine` in pairs, along heavy edges where it can, and stores in `coarse` which vertex of the
/// result each went into. With `random`, vertices choose their partners in a random order; without, in their own
/// order, which is quicker and keeps a mesh regular.
Level coarsen(const Level& fine, Buffer<Index>& coarse, Random* random, const ForkJoin& loops);

}  // namespace dagchol
