// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/poll.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// A vertex's distances from a few landmarks; four reach every diagonal of a cube. Each differs by at most one along
/// an edge, so the vertices that share a value separate the nearer from the farther ones, in the graph and in every
/// part of it. On regular grids these level sets run diagonally and are much smaller than a multilevel method's cuts.
using Distances = std::array<std::uint16_t, 4>;

/// The distances from the level's last vertex, which in breadth-first order is remote. The other entries are zero.
Array<Distances> distancesFromFirstLandmark(const Level& level);

/// Fills in the other entries, as far as there are corners to measure from.
void addOtherLandmarks(const Level& level, Array<Distances>& distances, const Poll& poll);

/// The cheapest level set, not yet refined. Its cost is infinite if there is none.
Separator levelSetSeparator(const Level& level, const Array<Distances>& distances);

}  // namespace dagchol
