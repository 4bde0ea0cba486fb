// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/separator.h"

namespace dagchol {

/// A number for each vertex that differs by at most one along an edge. The vertices that share a value separate the
/// lower from the higher ones, in the graph and in every part of it.
using DistanceField = std::vector<Index>;

/// The distances from `count` vertices that are far from one another.
std::vector<DistanceField> distanceFields(const Level& level, Index count);

/// The cheapest level set of any of the fields, not yet refined.
Separator levelSetSeparator(const Level& level, const std::vector<DistanceField>& fields);

}  // namespace dagchol
