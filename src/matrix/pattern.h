// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "graph/graph.h"
#include "runtime/fork_join.h"

namespace dagchol {

/// Where a symmetric matrix has entries, in the caller's numbering. Each pair of off-diagonal entries is listed on one
/// side of the diagonal, in compressed columns.
struct Pattern {
  Array<Index> start{0};
  Array<Index> row;
  /// Whether each diagonal entry is stored. It guides the ordering; the factor always has a diagonal.
  Array<char> hasDiagonal;
  /// The rows of each column ascend strictly. Otherwise a row may be repeated, and such entries add up.
  bool distinct = true;

  Index size() const { return sizeOf(start) - 1; }
  Index entries() const { return sizeOf(row); }
};

/// The numbers that go with a Pattern.
template <class Scalar>
struct Values {
  Array<Scalar> diagonal;
  Array<Scalar> offDiagonal;
};

/// For a pattern that has entries, and all on one side of the diagonal.
inline bool holdsLowerTriangle(const Pattern& pattern) {
  const auto firstFilled = std::upper_bound(pattern.start.begin(), pattern.start.end(), 0) - pattern.start.begin() - 1;
  return pattern.row.front() > firstFilled;
}

Graph graphOf(const Pattern& pattern, const ForkJoin& loops = {});

/// The off-diagonal entries of P A P^T below its diagonal, by columns or by rows.
struct PermutedEntries {
  Array<Index> start;
  /// The entry's other coordinate.
  Array<Index> other;
  /// The entry's number in the Pattern, or its bitwise complement if the Pattern holds its mirror image.
  Array<Index> source;
};

/// The number in the Pattern that a `source` stands for. No branch could foresee which kind it is.
inline Index entryOf(Index source) { return source ^ -static_cast<Index>(source < 0); }

enum class SortedBy { Column, Row };

/// `position[i]` is where P puts the caller's unknown i.
PermutedEntries permuteEntries(const Pattern& pattern, const Array<Index>& position, SortedBy sortedBy,
                               const ForkJoin& loops = {});

}  // namespace dagchol
