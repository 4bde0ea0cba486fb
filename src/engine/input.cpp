// SPDX-License-Identifier: MPL-2.0
#include "engine/input.h"

#include <algorithm>
#include <cstring>
#include <string>

#include "engine/index_array.h"
#include "graph/large_vector.h"
#include "kernels/block.h"
#include "runtime/runtimes.h"
#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// Columns whose values one task copies.
constexpr Index kColumnsPerTask = 4096;
/// A column with this many entries is worth copying in vectors.
constexpr Offset kLongColumn = 12;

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
  Pattern pattern{
      std::vector<Index>(size + 1, 0), {}, std::vector<char>(size, 0), !(view.keepsAbove && view.keepsBelow)};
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
  assignLarge(pattern.row, pattern.start.back(), loops);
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

template <class Scalar>
bool sameBits(const Scalar& a, const Scalar& b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): -0 is not 0 here, and a NaN is itself.
  return std::memcmp(&a, &b, sizeof a) == 0;
}

/// Copies a column whose entries that count lie together, in the pattern's order, as those of a sorted matrix do.
/// Returns false if that is not so; otherwise `diagonal` gets that entry or zero.
template <class Stored, class Scalar>
bool copySortedColumn(const TypedView<Stored>& view, const Scalar* from, const Pattern& pattern, Index col, Scalar* to,
                      Scalar& diagonal) {
  const Offset count = pattern.start[col + 1] - pattern.start[col];
  const Offset stored = pattern.hasDiagonal[col] != 0;
  const Offset others = view.end(col) - view.begin(col) - count - stored;
  if (others < 0) return false;
  const Offset first = view.begin(col) + (view.keepsBelow ? others + stored : 0);
  const Offset atDiagonal = view.keepsBelow ? first - 1 : first + count;
  const Stored* const inner = view.inner + first;
  const Index* const rows = pattern.row.data() + pattern.start[col];
  Stored differs = stored && view.inner[atDiagonal] != col;
  for (Offset k = 0; k < count; ++k) {
    differs |= inner[k] ^ static_cast<Stored>(rows[k]);
    to[k] = from[first + k];
  }
  using Unsigned = std::make_unsigned_t<Stored>;
  const Stored* const ignored = view.keepsBelow ? view.inner + view.begin(col) : inner + count + stored;
  const auto low = static_cast<Unsigned>(view.keepsBelow ? 0 : col + 1);
  const auto range = static_cast<Unsigned>((view.keepsBelow ? col : pattern.size()) - low);
  for (Offset k = 0; k < others; ++k) differs |= static_cast<Unsigned>(ignored[k] - low) >= range;
  if (differs == 0 && stored) diagonal += from[atDiagonal];
  return differs == 0;
}

/// Copies any column. Returns false if it is not the pattern's. Calls touched(k) for the unknowns of each value that
/// changes.
template <class Stored, class Scalar, class Touched>
bool copyColumn(const TypedView<Stored>& view, const Scalar* from, bool conjugate, const Pattern& pattern, Index col,
                Scalar* to, Scalar& diagonal, Touched touched) {
  const Index* const rows = pattern.row.data();
  const auto size = static_cast<std::uint64_t>(pattern.size());
  const Index last = pattern.start[col + 1];
  Index next = pattern.start[col];
  bool hasDiagonal = false;
  for (Offset p = view.begin(col), stop = view.end(col); p < stop; ++p) {
    const Offset row = view.inner[p];
    if (next < last && row == rows[next]) {
      const Scalar value = mirror(from[p], conjugate);
      if (!sameBits(value, to[next])) touched(col), touched(rows[next]);
      to[next++] = value;
    } else if (row == col) {
      diagonal += from[p];
      hasDiagonal = true;
    } else if (view.keeps(row, col) || static_cast<std::uint64_t>(row) >= size) {
      return false;
    }
  }
  return next == last && hasDiagonal == (pattern.hasDiagonal[col] != 0);
}

template <class Stored, class Scalar, class Touched>
bool readColumns(const TypedView<Stored> view, const Scalar* from, bool conjugate, const Pattern& pattern,
                 const ValueRequest<Scalar>& request, Values<Scalar>& values, Index first, Index end, Touched touched) {
  const bool verbatim = !request.changed && !(kIsComplex<Scalar> && conjugate);
  Scalar* const to = values.offDiagonal.data();
  for (Index col = first; col < end; ++col) {
    if (!view.inBounds(col)) return false;
    Scalar diagonal = 0;
    const bool copied = verbatim && view.end(col) - view.begin(col) >= kLongColumn &&
                        copySortedColumn(view, from, pattern, col, to + pattern.start[col], diagonal);
    if (!copied && !copyColumn(view, from, conjugate, pattern, col, to, diagonal, touched)) return false;
    // The imaginary part of a Hermitian diagonal is ignored, unless it is not finite.
    if (kIsComplex<Scalar> && request.hermitian) diagonal = std::real(diagonal) + 0 * std::imag(diagonal);
    diagonal = diagonal * request.shiftScale + request.shiftOffset;
    if (!sameBits(diagonal, values.diagonal[col])) touched(col);
    values.diagonal[col] = diagonal;
  }
  return true;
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
bool readValues(const MatrixView& matrix, const Pattern& pattern, const ValueRequest<Scalar>& request,
                Values<Scalar>& values, const Executor& executor) {
  if (matrix.rows != pattern.size() || matrix.cols != pattern.size()) return false;
  values.diagonal.resize(pattern.size());
  resizeLarge(values.offDiagonal, pattern.entries());
  if (request.changed) request.changed->assign(pattern.size(), 0);
  std::atomic<bool> same{true};
  executor.forRanges(pattern.size(), kColumnsPerTask, [&](Index first, Index end) {
    const auto readWith = [&](auto touched) {
      return withIndexType(matrix.indexBytes, [&](auto type) {
        return readColumns(TypedView<decltype(type)>(matrix), static_cast<const Scalar*>(matrix.values),
                           request.hermitian && matrix.rowMajor, pattern, request, values, first, end, touched);
      });
    };
    // Atomic because tasks may mark the same row.
    const auto mark = [&](Index k) { __atomic_store_n(request.changed->data() + k, 1, __ATOMIC_RELAXED); };
    if (!(request.changed ? readWith(mark) : readWith([](Index) {}))) same = false;
  });
  return same;
}

template <class Scalar>
SparseColumns<Scalar> readSparseColumns(const MatrixView& matrix, Index rows) {
  if (matrix.rows != rows || matrix.cols > kMostUnknowns)
    throw BadInput("the sparse matrix does not have the rows of A");
  SparseColumns<Scalar> columns;
  std::vector<std::pair<Index, Scalar>> sorted;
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

std::vector<Index> readUnknowns(UnknownList list, Index size, const char* what) {
  std::vector<Index> unknowns(list.size);
  std::vector<char> seen(size, 0);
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

void checkSettings(const Settings& settings) {
  const Eigen::DagOptions& options = settings.options;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw BadInput(message);
  };
  const auto within = [](auto value, auto last) { return static_cast<unsigned>(value) <= static_cast<unsigned>(last); };
  require(settings.threads >= 0, "the number of threads must not be negative");
  require(within(settings.pivoting, Eigen::DagPivoting::Threshold), "the pivoting is none of DagPivoting's");
  require(within(options.ordering, Eigen::DagOrderingMethod::Metis),
          "options().ordering must name a method; setPermutation() gives an order");
  require(within(options.kernels, Eigen::DagKernels::Blas), "options().kernels is none of DagKernels'");
  require(within(options.blockSize, kMaxBlockSize), "options().blockSize must be from 0 to 512");
  require(options.amalgamation >= 0 && std::isfinite(options.amalgamation),
          "options().amalgamation must be finite and not negative");
  if (const char* reason = whyUnavailable(options.runtime)) throw BadInput(reason);
  require(options.partitions >= 0, "options().partitions must not be negative");
  require(options.memoryLimit >= 0, "options().memoryLimit must not be negative");
  require(options.pivotThreshold >= 0 && options.pivotThreshold <= 0.5,
          "options().pivotThreshold must be from 0 to 0.5");
  require(options.maxRefinementSteps >= 0, "options().maxRefinementSteps must not be negative");
  require(options.refinementTarget >= 0 && options.refinementTarget < 1,
          "options().refinementTarget must be from 0 to below 1");
}

#define DAGCHOL_DEFINE(Scalar)                                                                              \
  template bool readValues(const MatrixView&, const Pattern&, const ValueRequest<Scalar>&, Values<Scalar>&, \
                           const Executor&);                                                                \
  template SparseColumns<Scalar> readSparseColumns(const MatrixView&, Index);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
