// SPDX-License-Identifier: MPL-2.0
#include "matrix/input.h"

#include <algorithm>
#include <string>

#include "graph/large_vector.h"
#include "matrix/typed_view.h"

namespace dagchol {
namespace {

template <class Stored>
[[noreturn]] void refuseColumn(const TypedView<Stored> view, Index size, Index col) {
  if (!view.inBounds(col))
    throw BadInput("the matrix's outer index " + std::to_string(col) + " is out of range or out of order");
  const auto outside = [=](Offset row) { return row < 0 || row >= size; };
  const Offset row = *std::find_if(view.inner + view.begin(col), view.inner + view.end(col), outside);
  throw BadInput("the matrix has the index " + std::to_string(row) + " at outer index " + std::to_string(col) +
                 ", but its order is " + std::to_string(size));
}

/// The entries of a column that count, or kNone if an index is out of range.
template <class Stored>
Offset countColumn(const TypedView<Stored> view, Index size, Index col) {
  if (!view.inBounds(col)) return kNone;
  Offset below = 0;
  Offset above = 0;
  int outside = 0;
  for (Offset p = view.begin(col), end = view.end(col); p < end; ++p) {
    below += view.inner[p] > col;
    above += view.inner[p] < col;
    outside |= (view.inner[p] < 0) | (view.inner[p] >= size);
  }
  return outside ? kNone : (view.keepsBelow ? below : 0) + (view.keepsAbove ? above : 0);
}

template <class Stored>
Pattern readTypedPattern(const TypedView<Stored> view, Index size, const ForkJoin& loops) {
  Pattern pattern{{}, {}, {}, !(view.keepsAbove && view.keepsBelow)};
  assignLarge(pattern.start, size + 1, loops);
  assignLarge(pattern.hasDiagonal, size, loops);
  loops.forRanges(size, kColumnsPerTask, [&](Index first, Index end) {
    for (Index col = first; col < end; ++col)
      pattern.start[col + 1] = static_cast<Index>(std::min<Offset>(countColumn(view, size, col), INT32_MAX));
  });
  for (Index col = 0; col < size; ++col) {
    if (pattern.start[col + 1] == kNone) refuseColumn(view, size, col);
    if (pattern.start[col + 1] >= INT32_MAX - pattern.start[col])
      throw BadInput("one triangle of the matrix has 2^31 entries or more");
    pattern.start[col + 1] += pattern.start[col];
  }
  pattern.row.resizeUnset(pattern.start.back());
  std::atomic<bool> distinct{pattern.distinct};
  loops.forRanges(size, kColumnsPerTask, [&](Index first, Index end) {
    bool ascending = true;
    for (Index col = first, next = pattern.start[first]; col < end; ++col) {
      Offset previous = -1;
      for (Offset p = view.begin(col), stop = view.end(col); p < stop; ++p) {
        const Offset row = view.inner[p];
        ascending &= row > std::exchange(previous, row);
        if (row == col) {
          pattern.hasDiagonal[col] = 1;
        } else if (view.keeps(row, col)) {
          pattern.row[next++] = static_cast<Index>(row);
        }
      }
    }
    if (!ascending) distinct = false;
  });
  pattern.distinct = distinct;
  return pattern;
}

}  // namespace

Pattern readPattern(const MatrixView& matrix, const ForkJoin& loops) {
  if (matrix.rows != matrix.cols) {
    throw BadInput("the matrix is not square: it is " + std::to_string(matrix.rows) + " by " +
                   std::to_string(matrix.cols));
  }
  if (matrix.rows > kMostUnknowns) throw BadInput("the matrix has 2^30 rows or more");
  return withIndexType(matrix.indexBytes, [&](auto type) {
    return readTypedPattern(TypedView<decltype(type)>(matrix), static_cast<Index>(matrix.rows), loops);
  });
}

template <class Scalar>
SparseColumns<Scalar> readSparseColumns(const MatrixView& matrix, Index rows) {
  if (matrix.rows != rows || matrix.cols > kMostUnknowns)
    throw BadInput("the sparse matrix does not have the rows of A");
  SparseColumns<Scalar> columns;
  Array<std::pair<Index, Scalar>> sorted;
  withIndexType(matrix.indexBytes, [&](auto type) {
    const TypedView<decltype(type)> view(matrix);
    for (Index col = 0; col < matrix.cols; ++col) {
      if (!view.inBounds(col)) throw BadInput("the sparse matrix has an outer index that is out of range");
      sorted.clear();
      for (Offset p = view.begin(col); p < view.end(col); ++p) {
        if (view.inner[p] < 0 || view.inner[p] >= rows)
          throw BadInput("the sparse matrix has a row that is out of range");
        sorted.emplace_back(view.inner[p], static_cast<const Scalar*>(matrix.values)[p]);
      }
      std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
      for (std::size_t k = 0; k < sorted.size(); ++k) {
        if (k == 0 || sorted[k].first != sorted[k - 1].first)
          columns.row.push_back(sorted[k].first), columns.value.push_back(0);
        columns.value.back() += sorted[k].second;
      }
      columns.start.push_back(static_cast<Offset>(columns.row.size()));
    }
  });
  return columns;
}

Array<Index> readUnknowns(UnknownList list, Index size, const char* what) {
  Array<Index> unknowns(list.size);
  Array<char> seen(size, 0);
  for (Offset k = 0; k < list.size; ++k) {
    const Offset unknown = list.data[k];
    const bool inRange = unknown >= 0 && unknown < size;
    if (!inRange || seen[unknown]) {
      throw BadInput(std::string(what) + ": the index " + std::to_string(unknown) +
                     (inRange ? " is repeated" : " is out of range for a matrix of order " + std::to_string(size)));
    }
    seen[unknown] = 1;
    unknowns[k] = static_cast<Index>(unknown);
  }
  return unknowns;
}

#define DAGCHOL_DEFINE(Scalar) template SparseColumns<Scalar> readSparseColumns(const MatrixView&, Index);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
