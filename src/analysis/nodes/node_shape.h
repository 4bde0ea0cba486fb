// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "support/types.h"

namespace dagchol {

/// Larger blocks read their operands from memory less often; smaller ones stay in the second-level cache and give
/// more tasks. It is a multiple of the height of every register tile.
inline constexpr Index kDefaultBlockSize = 192;

/// The layout of a nodal matrix. Its rows are the node's own, padded to whole strips, and then those below. Its
/// columns are cut into panels (MA87's block columns), each stored from its diagonal block down.
struct NodeShape {
  Index own = 0;
  Index below = 0;
  /// Columns in every panel but the last; a multiple of the strip height.
  Index width = 0;
  int shift = 0;

  Index padded(Index count) const { return (count + (1 << shift) - 1) >> shift << shift; }
  /// The row at which those below begin.
  Index firstBelow() const { return padded(own); }
  Index rows() const { return firstBelow() + below; }
  Index panels() const { return own <= width ? 1 : ceilDiv(own, width); }
  Index panelOf(Index col) const { return col < width ? 0 : col / width; }
  Index panelStart(Index panel) const { return panel * width; }
  Index panelEnd(Index panel) const { return std::min(own, (panel + 1) * width); }

  /// Entries before a panel.
  Offset panelOffset(Index panel) const {
    return Offset{width} * panel * padded(rows()) - Offset{width} * width * (Offset{panel} * (panel - 1) / 2);
  }
  Offset entries() const {
    const Index last = panels() - 1;
    return panelOffset(last) + Offset{own - panelStart(last)} * (padded(rows()) - panelStart(last));
  }
};

}  // namespace dagchol
