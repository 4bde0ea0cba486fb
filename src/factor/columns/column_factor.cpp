// SPDX-License-Identifier: MPL-2.0
#include "factor/columns/column_factor.h"

namespace dagchol {
namespace {

/// Rows between two reports of progress, less one.
constexpr Index kReportMask = (1 << 14) - 1;

template <class Scalar>
bool isUsable(Scalar pivot, Form form) {
  return isFinite(pivot) && (form.hermitian && !form.withDiagonal ? std::real(pivot) > 0 : pivot != Scalar(0));
}

/// The last columns are often full. From this many consecutive rows on they are taken in vectors.
constexpr Index kLongRun = 16;

template <class Scalar>
void subtractRun(Scalar* row, Scalar scaled, const Scalar* column, Index count, bool hermitian) {
  for (Index k = 0; k < count; ++k) row[k] -= times(scaled, mirror(column[k], hermitian));
}

}  // namespace

template <class Scalar>
Index ColumnFactor<Scalar>::factorize(const Values<Scalar>& values, const Array<char>* changed, Progress& progress) {
  const Index size = structure.size();
  lower.resize(structure.row.size());
  pivots.resize(size);
  m_row.resize(size);
  Array<char> reached(changed ? size : 0, 0);
  const PermutedEntries& entries = structure.entries;
  const Offset* const start = structure.start.data();
  const Index* const rowOf = structure.row.data();
  const ColumnStructure::RowEntry* next = structure.rowEntries.data();
  Scalar* const row = m_row.data();
  Scalar* const factor = lower.data();
  const Form wanted = form;
  Index skipped = 0;

  for (Index k = 0; k < size; ++k) {
    if ((k & kReportMask) == kReportMask) progress.report(static_cast<double>(k) / size);
    const Span<const ColumnStructure::RowEntry> rowEntries(next, next + structure.rowLength[k]);
    next = rowEntries.end();
    if (changed) {
      if (!reached[k] && !(*changed)[structure.order[k]]) {
        ++skipped;
        continue;
      }
      if (start[k] < start[k + 1]) reached[rowOf[start[k]]] = 1;
    }
    for (Index e = entries.start[k]; e < entries.start[k + 1]; ++e) {
      row[entries.other[e]] += valueOf(entries.source[e], values.offDiagonal.data(), wanted.hermitian);
    }
    Scalar pivot = values.diagonal[structure.order[k]];
    for (const auto [col, rank] : rowEntries) {
      const Scalar scaled = row[col];
      row[col] = 0;
      const Offset end = start[col] + rank;
      if (rank >= kLongRun && rowOf[start[col]] + rank == k) {
        subtractRun(row + k - rank, scaled, factor + start[col], rank, wanted.hermitian);
      } else {
        for (Offset p = start[col]; p < end; ++p) row[rowOf[p]] -= times(scaled, mirror(factor[p], wanted.hermitian));
      }
      const Scalar entry = over(scaled, pivots[col]);
      factor[end] = entry;
      pivot -= times(entry, mirror(scaled, wanted.hermitian));
    }
    if (wanted.hermitian) pivot = std::real(pivot);
    if (!isUsable(pivot, wanted)) return k;
    pivots[k] = pivot;
  }
  rowsComputed = size - skipped;
  return kNone;
}

DAGCHOL_INSTANTIATE(ColumnFactor);

}  // namespace dagchol
