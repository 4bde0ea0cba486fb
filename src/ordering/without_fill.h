// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "ordering/ordering.h"

namespace dagchol {

/// The given order if it has no fill, or where it also has none and the factor is large, the same from both ends
/// towards the middle, which gives two threads work; or the leaves-first order of a forest. Otherwise nothing, usually
/// after reading a small part of the graph.
std::optional<Ordering> orderWithoutFill(const Graph& graph);

}  // namespace dagchol
