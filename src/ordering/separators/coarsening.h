// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/separators/level.h"

namespace dagchol {

/// Contracts small groups of the vertices of `fine`, and stores in `coarse` which vertex of the result each went into.
Level coarsen(const Level& fine, RawArray<Index>& coarse, Random& random, const ForkJoin& loops);

}  // namespace dagchol
