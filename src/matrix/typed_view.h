// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/index_array.h"
#include "matrix/input.h"

namespace dagchol {

/// Columns of the caller's matrix that one task reads.
inline constexpr Index kColumnsPerTask = 4096;

/// The caller's index arrays, in their own type.
template <class Stored>
struct TypedView {
  explicit TypedView(const MatrixView& view)
      : outer(static_cast<const Stored*>(view.outer)),
        inner(static_cast<const Stored*>(view.inner)),
        counts(static_cast<const Stored*>(view.innerCounts)),
        capacity(view.capacity),
        keepsBelow(view.part != MatrixView::Part::InnerAtMostOuter),
        keepsAbove(view.part != MatrixView::Part::InnerAtLeastOuter) {}

  Offset begin(Index col) const { return outer[col]; }
  Offset end(Index col) const { return counts ? Offset{outer[col]} + counts[col] : outer[col + 1]; }
  /// insert() leaves the empty columns at the end pointing past the entries.
  bool inBounds(Index col) const {
    return (counts && counts[col] == 0) || (0 <= begin(col) && begin(col) <= end(col) && end(col) <= capacity);
  }
  bool keeps(Offset row, Index col) const { return row > col ? keepsBelow : keepsAbove; }

  const Stored* outer;
  const Stored* inner;
  const Stored* counts;
  Offset capacity;
  bool keepsBelow;
  bool keepsAbove;
};

}  // namespace dagchol
