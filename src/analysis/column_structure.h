// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/elimination_tree.h"
#include "matrix/index_array.h"
#include "matrix/pattern.h"

namespace dagchol {

/// The exact pattern of L below its diagonal, entry by entry.
struct ColumnStructure {
  /// order[k] is the caller's unknown that is eliminated k-th.
  Array<Index> order;
  /// Its inverse.
  Array<Index> position;
  /// A, by rows.
  PermutedEntries entries;
  /// L by columns, rows ascending.
  Array<Offset> start;
  Array<Index> row;

  /// L by rows, each in an order in which its entries can be computed.
  struct RowEntry {
    Index col;
    /// Its place in that column.
    Index rank;
  };
  Array<Index> rowLength;
  Array<RowEntry> rowEntries;

  Index size() const { return sizeOf(order); }
  /// Copies the pattern of L into the caller's compressed columns.
  void writeTo(IndexArray starts, IndexArray rows, bool withDiagonal) const;
};

/// `tree` is that of `order`. The rows are listed only if `withRows`.
ColumnStructure columnStructure(const Pattern& pattern, Array<Index> order, const EliminationTree& tree, bool withRows);

}  // namespace dagchol
