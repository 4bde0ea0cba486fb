// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "support/types.h"

namespace dagchol {

/// A few sparse vectors, in the caller's numbering.
template <class Scalar>
struct SparseColumns {
  Array<Offset> start{0};
  Array<Index> row;
  Array<Scalar> value;

  Index count() const { return sizeOf(start) - 1; }
  /// The rows of the columns [first, end).
  Span<const Index> rows(Index first, Index end) const { return {row.data() + start[first], row.data() + start[end]}; }

  void append(const SparseColumns& other, Index col) {
    row.insert(row.end(), other.row.begin() + other.start[col], other.row.begin() + other.start[col + 1]);
    value.insert(value.end(), other.value.begin() + other.start[col], other.value.begin() + other.start[col + 1]);
    start.push_back(static_cast<Offset>(row.size()));
  }

  /// Writes them as dense columns of `size` rows.
  void scatterInto(Columns<Scalar> dense, Index size) const {
    for (Index col = 0; col < count(); ++col) {
      std::fill_n(dense.column(col), size, Scalar(0));
      for (Offset p = start[col]; p < start[col + 1]; ++p) dense.column(col)[row[p]] = value[p];
    }
  }

  static SparseColumns unitVectors(Span<const Index> rows) {
    SparseColumns result{{0}, {rows.begin(), rows.end()}, Array<Scalar>(rows.size(), Scalar(1))};
    for (Index k = 1; k <= rows.size(); ++k) result.start.push_back(k);
    return result;
  }
};

}  // namespace dagchol
