// SPDX-License-Identifier: MPL-2.0
// The part of the input that every factorization reads.
#include <array>
#include <atomic>
#include <cstring>

#include "graph/large_vector.h"
#include "matrix/typed_view.h"

namespace dagchol {
namespace {

/// A column with this many entries is worth copying in vectors.
constexpr Offset kLongColumn = 12;
/// Short columns are copied this many at a time. More take more stack.
constexpr Index kColumnsTogether = 256;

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

template <class Scalar>
Scalar shifted(Scalar diagonal, const ValueRequest<Scalar>& request) {
  // The imaginary part of a Hermitian diagonal is ignored, unless it is not finite.
  if (kIsComplex<Scalar> && request.hermitian) diagonal = std::real(diagonal) + 0 * std::imag(diagonal);
  return diagonal * request.shiftScale + request.shiftOffset;
}

/// Copies short columns that hold their diagonals and the pattern's entries in order, and nothing else. It takes no
/// branch at the end of a column, which could not be foreseen. Returns false if they are not such columns.
template <class Stored, class Scalar>
bool copyBareColumns(const TypedView<Stored> view, const Scalar* from, const Pattern& pattern,
                     const ValueRequest<Scalar> request, Values<Scalar>& values, Index first, Index end) {
  const Index* const start = pattern.start.data();
  const Offset base = view.outer[first];
  const Offset count = Offset{start[end]} - start[first] + end - first;
  if (view.counts || count > kLongColumn * (end - first) || base < 0 || base > view.capacity - count ||
      view.outer[end] != base + count)
    return false;
  const Stored* const inner = view.inner + base;
  const char* const hasDiagonal = pattern.hasDiagonal.data();
  Scalar* const diagonal = values.diagonal.data();
  std::array<bool, kLongColumn * kColumnsTogether> isDiagonal;
  std::fill_n(isDiagonal.begin(), count, false);
  Offset differs = 0;
  const Offset before = Offset{start[first]} + first;
  for (Index col = first; col < end; ++col) {
    const Offset at = (view.keepsBelow ? start[col] : start[col + 1]) + Offset{col} - before;
    differs |= (view.outer[col] ^ (base + start[col] + col - before)) | (inner[at] ^ col) | (hasDiagonal[col] ^ 1);
    isDiagonal[at] = true;
    diagonal[col] = shifted(Scalar(0) + from[base + at], request);
  }
  const Index* const rows = pattern.row.data();
  Scalar* const to = values.offDiagonal.data();
  for (Offset k = 0, next = start[first], last = start[end]; next < last; ++k) {
    const Offset counts = Offset{isDiagonal[k]} - 1;
    differs |= (inner[k] ^ rows[next]) & counts;
    to[next] = from[base + k];
    next -= counts;
  }
  return differs == 0;
}

template <class Stored, class Scalar, class Touched>
bool readColumns(const TypedView<Stored> view, const Scalar* from, bool conjugate, const Pattern& pattern,
                 const ValueRequest<Scalar>& request, Values<Scalar>& values, Index first, Index end, Touched touched) {
  const bool verbatim = !request.changed && !(kIsComplex<Scalar> && conjugate);
  Scalar* const to = values.offDiagonal.data();
  for (Index col = first; col < end;) {
    const Index stop = std::min(col + kColumnsTogether, end);
    if (verbatim && copyBareColumns(view, from, pattern, request, values, col, stop)) col = stop;
    for (; col < stop; ++col) {
      if (!view.inBounds(col)) return false;
      Scalar diagonal = 0;
      const bool copied = verbatim && view.end(col) - view.begin(col) >= kLongColumn &&
                          copySortedColumn(view, from, pattern, col, to + pattern.start[col], diagonal);
      if (!copied && !copyColumn(view, from, conjugate, pattern, col, to, diagonal, touched)) return false;
      diagonal = shifted(diagonal, request);
      if (!sameBits(diagonal, values.diagonal[col])) touched(col);
      values.diagonal[col] = diagonal;
    }
  }
  return true;
}

}  // namespace

template <class Scalar>
bool readValues(const MatrixView& matrix, const Pattern& pattern, const ValueRequest<Scalar>& request,
                Values<Scalar>& values, const Executor& executor) {
  if (matrix.rows != pattern.size() || matrix.cols != pattern.size()) return false;
  ensureLarge(values.diagonal, pattern.size(), ForkJoin(executor));
  ensureLarge(values.offDiagonal, pattern.entries(), ForkJoin(executor));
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

#define DAGCHOL_DEFINE(Scalar)                                                                              \
  template bool readValues(const MatrixView&, const Pattern&, const ValueRequest<Scalar>&, Values<Scalar>&, \
                           const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
