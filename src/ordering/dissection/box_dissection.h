// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/dissection/box.h"
#include "ordering/ordering.h"
#include "ordering/poll.h"

namespace dagchol {

/// A nested dissection by the level sets of a box's distances, down to a few vertices. It reads no edge but to count.
///
/// The box is coloured as a chessboard. One colour is eliminated first, and all separators are of the other, so that
/// they meet without waste.
Ordering dissectBox(const Graph& graph, const Box& box, const Poll& poll, const ForkJoin& loops);

}  // namespace dagchol
