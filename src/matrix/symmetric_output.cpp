// SPDX-License-Identifier: MPL-2.0
#include "matrix/symmetric_output.h"

#include <algorithm>

#include "matrix/index_array.h"
#include "support/scalar.h"

namespace dagchol {
namespace {

/// Each thread reads every entry and writes those of its own columns, so more than these gain nothing.
constexpr Index kMostWriters = 4;

/// Calls visit(e) for the entries of a column by ascending row, with one of each repeated row.
template <class Visit>
void forEachDistinct(const Pattern& pattern, Index col, Array<Index>& sorted, const Visit& visit) {
  sorted.clear();
  for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
    if (pattern.distinct)
      visit(e);
    else
      sorted.push_back(e);
  }
  std::sort(sorted.begin(), sorted.end(), [&](Index a, Index b) { return pattern.row[a] < pattern.row[b]; });
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    if (k == 0 || pattern.row[sorted[k]] != pattern.row[sorted[k - 1]]) visit(sorted[k]);
  }
}

template <class Stored, class Scalar>
void writeTyped(const Pattern& pattern, const Values<Scalar>& values, bool hermitian, Stored* start, Stored* row,
                Scalar* out, const Executor& executor) {
  Array<Index> sorted;
  Array<Stored> next(pattern.hasDiagonal.begin(), pattern.hasDiagonal.end());
  for (Index col = 0; col < pattern.size(); ++col) {
    forEachDistinct(pattern, col, sorted, [&](Index e) { ++next[col], ++next[pattern.row[e]]; });
  }
  start[0] = 0;
  for (Index col = 0; col < pattern.size(); ++col) start[col + 1] = start[col] + next[col];
  std::copy_n(start, pattern.size(), next.begin());

  const Index share = ceilDiv(pattern.size() + 1, std::min(executor.threads(), kMostWriters));
  executor.forRanges(pattern.size(), share, [&](Index first, Index end) {
    const auto append = [&](Index at, Index col, Scalar value) {
      if (col < first || col >= end) return;
      row[next[col]] = static_cast<Stored>(at);
      out[next[col]++] = value;
    };
    Array<Index> entries;
    // All entries lie on one side of the diagonal, so taking the columns in order leaves every column sorted.
    for (Index col = 0; col < pattern.size(); ++col) {
      const bool above = pattern.start[col] < pattern.start[col + 1] && pattern.row[pattern.start[col]] < col;
      if (pattern.hasDiagonal[col] && !above) append(col, col, values.diagonal[col]);
      forEachDistinct(pattern, col, entries, [&](Index e) {
        append(pattern.row[e], col, values.offDiagonal[e]);
        append(col, pattern.row[e], mirror(values.offDiagonal[e], hermitian));
      });
      if (pattern.hasDiagonal[col] && above) append(col, col, values.diagonal[col]);
    }
  });
}

}  // namespace

Offset symmetricEntries(const Pattern& pattern) {
  return (pattern.distinct ? Offset{2} * pattern.entries() : graphOf(pattern).start.back()) +
         std::count(pattern.hasDiagonal.begin(), pattern.hasDiagonal.end(), 1);
}

template <class Scalar>
void writeSymmetric(const Pattern& pattern, const Values<Scalar>& values, bool hermitian, IndexArray start,
                    IndexArray row, Scalar* out, const Executor& executor) {
  withIndexType(start.bytes, [&](auto type) {
    using Stored = decltype(type);
    writeTyped(pattern, values, hermitian, static_cast<Stored*>(start.data), static_cast<Stored*>(row.data), out,
               executor);
  });
}

#define DAGCHOL_DEFINE(Scalar)                                                                               \
  template void writeSymmetric(const Pattern&, const Values<Scalar>&, bool, IndexArray, IndexArray, Scalar*, \
                               const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
