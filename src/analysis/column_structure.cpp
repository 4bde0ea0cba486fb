// SPDX-License-Identifier: MPL-2.0
#include "analysis/column_structure.h"

namespace dagchol {

ColumnStructure columnStructure(const Pattern& pattern, Array<Index> order, const EliminationTree& tree,
                                bool withRows) {
  const Index size = pattern.size();
  ColumnStructure result;
  result.position = inversePermutation(order);
  result.entries = permuteEntries(pattern, result.position, SortedBy::Row);
  result.order = std::move(order);
  result.start.resize(size + Offset{1});
  for (Index col = 0; col < size; ++col) result.start[col + 1] = result.start[col] + tree.below[col];
  result.row.resize(result.start.back());
  result.rowEntries.resize(withRows ? result.row.size() : 0);
  result.rowLength.resize(size);

  // Row k of L is the union of the tree's paths from the entries of row k of A.
  Array<Index> work(Offset{3} * size, 0);
  Index* const filled = work.data();
  Index* const seenInRow = filled + size;
  Index* const paths = seenInRow + size;
  ColumnStructure::RowEntry* listed = result.rowEntries.data();
  for (Index k = 0; k < size; ++k) {
    seenInRow[k] = k;
    // Each new path ends below one that was found earlier, so they are stacked from the back.
    Index front = size;
    for (Index e = result.entries.start[k]; e < result.entries.start[k + 1]; ++e) {
      Index length = 0;
      for (Index col = result.entries.other[e]; seenInRow[col] != k; col = tree.parent[col]) {
        seenInRow[col] = k;
        paths[length++] = col;
      }
      while (length > 0) paths[--front] = paths[--length];
    }
    result.rowLength[k] = size - front;
    for (; front < size; ++front) {
      const Index col = paths[front];
      if (withRows) *listed++ = {col, filled[col]};
      result.row[result.start[col] + filled[col]++] = k;
    }
  }
  return result;
}

void ColumnStructure::writeTo(IndexArray starts, IndexArray rows, bool withDiagonal) const {
  Offset next = 0;
  write(starts, 0, 0);
  for (Index col = 0; col < size(); ++col) {
    if (withDiagonal) write(rows, next++, col);
    for (Offset p = start[col]; p < start[col + 1]; ++p) write(rows, next++, row[p]);
    write(starts, col + 1, next);
  }
}

}  // namespace dagchol
