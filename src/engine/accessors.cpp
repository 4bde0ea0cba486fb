// SPDX-License-Identifier: MPL-2.0
#include "engine/accessors.h"

#include <algorithm>

#include "analysis/cost_model.h"
#include "engine/index_array.h"

namespace dagchol {
namespace {

/// Copying L waits for memory, so more threads than these gain nothing.
constexpr Index kMostExporters = 8;

}  // namespace

template <class Scalar>
Offset Accessors<Scalar>::factorEntries() const {
  if (!m_factorizer.isPivoted()) {
    const Offset all = m_plan.countsAreTrusted
                           ? m_plan.statistics().factorNonZeros
                           : eliminationTree(graphOf(m_factorizer.pattern()), m_plan.order()).nonZeros;
    return all - (1 - storedDiagonal()) * Offset{m_factorizer.pattern().size()};
  }
  Offset entries = 0;
  for (const PivotedNode<Scalar>& node : m_plan.nodal->pivotedNodes) {
    const Offset cols = node.matrix.eliminated;
    entries += cols * (node.matrix.shape.own + node.matrix.shape.below) - cols * (cols + 1) / 2;
  }
  return entries;
}

template <class Scalar>
Array<Index> Accessors<Scalar>::shownPositions() const {
  Array<Index> shown(m_order.size());
  for (Index k = 0; k < sizeOf(m_order); ++k) shown[m_plan.position[m_order[k]]] = k;
  return shown;
}

template <class Scalar>
void Accessors<Scalar>::pivotedPattern(IndexArray start, IndexArray row) const {
  const NodalFactor<Scalar>& factor = *m_plan.nodal;
  const Array<Index> shown = shownPositions();
  Array<Index> rows;
  Offset next = 0;
  for (Index node = 0; node < factor.symbolic.tree.nodes(); ++node) {
    const PivotedNode<Scalar>& done = factor.pivotedNodes[node];
    rows.assign(done.variables, done.variables + done.matrix.shape.own);
    rows.insert(rows.end(), factor.rows(node), factor.rows(node) + done.matrix.shape.below);
    for (Index& position : rows) position = shown[position];
    std::sort(rows.begin(), rows.end());
    for (Index col = 0; col < done.matrix.eliminated; ++col) {
      for (Index k = col + 1; k < sizeOf(rows); ++k) write(row, next++, rows[k]);
      write(start, rows[col] + 1, next);
    }
  }
}

template <class Scalar>
void Accessors<Scalar>::factorPattern(IndexArray start, IndexArray row) const {
  write(start, 0, 0);
  if (m_factorizer.isPivoted()) return pivotedPattern(start, row);
  ColumnStructure computed;
  if (m_plan.nodal) {
    const Pattern& pattern = m_factorizer.pattern();
    computed = columnStructure(pattern, m_plan.order(), eliminationTree(graphOf(pattern), m_plan.order()), false);
  }
  const ColumnStructure& structure = m_plan.nodal ? computed : m_plan.columns->structure;
  Offset next = 0;
  for (Index col = 0; col < structure.size(); ++col) {
    if (storedDiagonal()) write(row, next++, col);
    for (Offset p = structure.start[col]; p < structure.start[col + 1]; ++p) write(row, next++, structure.row[p]);
    write(start, col + 1, next);
  }
}

template <class Scalar>
void Accessors<Scalar>::columnValues(Scalar* values) const {
  const ColumnFactor<Scalar>& factor = *m_plan.columns;
  for (Index col = 0; col < factor.structure.size(); ++col) {
    const Scalar root = storedDiagonal() ? std::sqrt(factor.pivots[col]) : Scalar(1);
    if (storedDiagonal()) *values++ = root;
    for (Offset p = factor.structure.start[col]; p < factor.structure.start[col + 1]; ++p)
      *values++ = times(factor.lower[p], root);
  }
}

template <class Scalar>
template <class Stored>
void Accessors<Scalar>::nodalValues(const Stored* start, const Stored* row, Scalar* values) const {
  const NodalFactor<Scalar>& factor = *m_plan.nodal;
  const Array<Index> shown = shownPositions();
  const auto exportNode = [&](Index node, Index* localRow) {
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    const NodeShape& shape = matrix.shape;
    for (Index k = 0; k < shape.own; ++k) localRow[shown[factor.positionOfRow(node, shape, k)]] = k;
    for (Index k = 0; k < shape.below; ++k) localRow[shown[factor.rows(node)[k]]] = shape.firstBelow() + k;
    for (Index k = 0; k < matrix.eliminated; ++k) {
      const Index col = shown[factor.first(node) + k];
      const auto column = matrix.column(k);
      const Offset first = start[col] + storedDiagonal();
      const Offset end = start[col + 1];
      if (storedDiagonal()) values[first - 1] = matrix.pivots[k];
      for (Offset p = first; p < end; ++p) values[p] = localRow[row[p]] > k ? column.get(localRow[row[p]]) : Scalar(0);
      for (Offset p = first; factor.pivoted && p < end; ++p)
        values[p] = values[p] * scaleOf(m_order[col]) / scaleOf(m_order[row[p]]);
    }
  };
  // Pieces of equal numbers of entries, each with a map as long as the matrix.
  const auto executor =
      m_factorizer.executorFor(cost::kEntry * static_cast<double>(m_plan.storedEntries()), m_settings);
  const Index pieces = std::min(executor->threads(), kMostExporters);
  const Array<Offset>& offset = factor.symbolic.offset;
  const auto boundary = [&](Index piece) {
    return static_cast<Index>(std::lower_bound(offset.begin(), offset.end() - 1, offset.back() * piece / pieces) -
                              offset.begin());
  };
  executor->forRanges(pieces, 1, [&](Index first, Index end) {
    Buffer<Index> localRow;
    localRow.reserve(sizeOf(shown));
    for (Index node = boundary(first), last = boundary(end); node < last; ++node) exportNode(node, localRow.data());
  });
}

template <class Scalar>
void Accessors<Scalar>::factorValues(IndexArray start, IndexArray row, Scalar* values) const {
  if (m_plan.columns) return columnValues(values);
  withIndexType(start.bytes, [&](auto type) {
    nodalValues(static_cast<const decltype(type)*>(start.data), static_cast<const decltype(type)*>(row.data), values);
  });
  // The first column of a pair has the row of the second, and then the same rows.
  for (const SplitPair<Scalar>& pair : m_pairs) {
    const Offset first = read(start, pair.position);
    const Offset second = read(start, pair.position + 1);
    values[first] = pair.multiplier;
    for (Offset p = first + 1; p < second; ++p) values[p] += times(pair.multiplier, values[second + p - first - 1]);
  }
}

template <class Scalar>
std::int64_t Accessors<Scalar>::scaledDiagonal(Scalar* diagonal, Scalar* subdiagonal) const {
  const Array<Index>& order = m_plan.order();
  std::int64_t exponent = 0;
  for (Index k = 0; k < sizeOf(order); ++k) {
    subdiagonal[k] = 0;
    if (m_plan.columns) {
      diagonal[k] = storedDiagonal() ? std::sqrt(m_plan.columns->pivots[k]) : m_plan.columns->pivots[k];
      continue;
    }
    diagonal[k] = m_plan.nodal->diagonal.pivots[m_plan.position[order[k]]];
    if (!m_factorizer.isPivoted()) continue;
    subdiagonal[k] = m_plan.nodal->diagonal.subdiagonal[k];
    exponent -= 2 * std::ilogb(scaleOf(k));
  }
  return exponent;
}

template <class Scalar>
void Accessors<Scalar>::diagonal(Scalar* diagonal, Scalar* subdiagonal) const {
  scaledDiagonal(diagonal, subdiagonal);
  const Array<Index>& order = m_plan.order();
  for (Index k = 0; k < sizeOf(order) && m_factorizer.isPivoted(); ++k) {
    diagonal[k] = unscaledPivot(diagonal[k], scaleOf(order[k]), scaleOf(order[k]));
    if (k + 1 < sizeOf(order)) subdiagonal[k] = unscaledPivot(subdiagonal[k], scaleOf(order[k]), scaleOf(order[k + 1]));
  }
  for (const SplitPair<Scalar>& pair : m_pairs) {
    diagonal[pair.position] = pair.first;
    diagonal[pair.position + 1] = pair.second;
    subdiagonal[pair.position] = 0;
  }
}

template <class Scalar>
void Accessors<Scalar>::schurComplement(Columns<Scalar> complement) const {
  const Array<Index>& schur = m_factorizer.constraints.schur;
  const bool hermitian = m_factorizer.form.hermitian;
  for (Index col = 0; col < sizeOf(schur); ++col) {
    const auto column = m_plan.nodal->analysed(m_plan.nodal->symbolic.tree.schurNode).column(col);
    for (Index row = col; row < sizeOf(schur); ++row) {
      Scalar value = column.get(row) / scaleOf(schur[row]) / scaleOf(schur[col]);
      if (row == col && hermitian) value = std::real(value);
      complement.column(row)[col] = mirror(value, hermitian);
      complement.column(col)[row] = value;
    }
  }
}

DAGCHOL_INSTANTIATE(Accessors);

}  // namespace dagchol
