// SPDX-License-Identifier: MPL-2.0
#include "engine/input.h"

#include <algorithm>
#include <cstring>
#include <string>

#include "engine/index_array.h"
#include "kernels/block.h"
#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// Columns whose values one task copies.
constexpr Index kColumnsPerTask = 4096;
/// Leaves room for the few rows that the engine adds.
constexpr Offset kMostUnknowns = INT32_MAX / 2;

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
  bool inBounds(Index col) const { return 0 <= begin(col) && begin(col) <= end(col) && end(col) <= capacity; }
  bool keeps(Offset row, Index col) const { return row > col ? keepsBelow : keepsAbove; }

  const Stored* outer;
  const Stored* inner;
  const Stored* counts;
  Offset capacity;
  bool keepsBelow;
  bool keepsAbove;
};

template <class Stored>
Pattern readTypedPattern(const TypedView<Stored> view, Index size) {
  Pattern pattern{
      std::vector<Index>(size + 1, 0), {}, std::vector<char>(size, 0), !(view.keepsAbove && view.keepsBelow)};
  Offset entries = 0;
  for (Index col = 0; col < size; ++col) {
    if (!view.inBounds(col))
      throw BadInput("the matrix's outer index " + std::to_string(col) + " is out of range or out of order");
    for (Offset p = view.begin(col); p < view.end(col); ++p)
      entries += view.inner[p] != col && view.keeps(view.inner[p], col);
  }
  if (entries >= INT32_MAX) throw BadInput("one triangle of the matrix has 2^31 entries or more");
  resizeLarge(pattern.row, entries);
  Index next = 0;
  bool ascending = true;
  for (Index col = 0; col < size; ++col) {
    Offset previous = -1;
    for (Offset p = view.begin(col), end = view.end(col); p < end; ++p) {
      const Offset row = view.inner[p];
      if (row < 0 || row >= size) {
        throw BadInput("the matrix has the index " + std::to_string(row) + " at outer index " + std::to_string(col) +
                       ", but its order is " + std::to_string(size));
      }
      ascending &= row > previous;
      previous = row;
      if (row == col) {
        pattern.hasDiagonal[col] = 1;
      } else if (view.keeps(row, col)) {
        pattern.row[next++] = static_cast<Index>(row);
      }
    }
    pattern.start[col + 1] = next;
  }
  pattern.distinct &= ascending;
  return pattern;
}

template <class Scalar>
bool sameBits(const Scalar& a, const Scalar& b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): -0 is not 0 here, and a NaN is itself.
  return std::memcmp(&a, &b, sizeof a) == 0;
}

/// Calls touched(k) for the unknowns of each value that changes.
template <class Stored, class Scalar, class Touched>
bool readColumns(const TypedView<Stored> view, const Scalar* from, bool conjugate, const Pattern& pattern,
                 const ValueRequest<Scalar>& request, Values<Scalar>& values, Index first, Index end, Touched touched) {
  const Index* const rows = pattern.row.data();
  Scalar* const to = values.offDiagonal.data();
  const auto size = static_cast<std::uint64_t>(pattern.size());
  for (Index col = first; col < end; ++col) {
    if (!view.inBounds(col)) return false;
    Index next = pattern.start[col];
    const Index last = pattern.start[col + 1];
    Scalar diagonal = 0;
    for (Offset p = view.begin(col), stop = view.end(col); p < stop; ++p) {
      const Offset row = view.inner[p];
      if (next < last && row == rows[next]) {
        const Scalar value = mirror(from[p], conjugate);
        if (!sameBits(value, to[next])) touched(col), touched(rows[next]);
        to[next++] = value;
      } else if (row == col) {
        diagonal += from[p];
      } else if (view.keeps(row, col) || static_cast<std::uint64_t>(row) >= size) {
        return false;
      }
    }
    if (next != last) return false;
    // The imaginary part of a Hermitian diagonal is ignored, unless it is not finite.
    if (kIsComplex<Scalar> && request.hermitian) diagonal = std::real(diagonal) + 0 * std::imag(diagonal);
    diagonal = diagonal * request.shiftScale + request.shiftOffset;
    if (!sameBits(diagonal, values.diagonal[col])) touched(col);
    values.diagonal[col] = diagonal;
  }
  return true;
}

}  // namespace

Pattern readPattern(const MatrixView& matrix) {
  if (matrix.rows != matrix.cols) {
    throw BadInput("the matrix is not square: it is " + std::to_string(matrix.rows) + " by " +
                   std::to_string(matrix.cols));
  }
  if (matrix.rows > kMostUnknowns) throw BadInput("the matrix has 2^30 rows or more");
  return withIndexType(matrix.indexBytes, [&](auto type) {
    return readTypedPattern(TypedView<decltype(type)>(matrix), static_cast<Index>(matrix.rows));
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
  require(options.partitions >= 0, "options().partitions must not be negative");
  require(options.memoryLimit >= 0, "options().memoryLimit must not be negative");
  require(options.pivotThreshold >= 0 && options.pivotThreshold <= 0.5,
          "options().pivotThreshold must be from 0 to 0.5");
  require(options.maxRefinementSteps >= 0, "options().maxRefinementSteps must not be negative");
}

#define DAGCHOL_DEFINE(Scalar)                                                                              \
  template bool readValues(const MatrixView&, const Pattern&, const ValueRequest<Scalar>&, Values<Scalar>&, \
                           const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
