// SPDX-License-Identifier: MPL-2.0
#include "engine/accessors.h"

#include <algorithm>

#include "engine/index_array.h"

namespace dagchol {

template <class Scalar>
Offset Accessors<Scalar>::factorEntries() const {
  if (!m_factorizer.statistics.pivoted) {
    return m_plan.statistics.factorNonZeros - (1 - storedDiagonal()) * Offset{m_factorizer.pattern.size()};
  }
  Offset entries = 0;
  for (const PivotedNode<Scalar>& node : m_plan.nodal->pivotedNodes) {
    const Offset cols = node.matrix.eliminated;
    entries += cols * (node.matrix.shape.own + node.matrix.shape.below) - cols * (cols + 1) / 2;
  }
  return entries;
}

template <class Scalar>
void Accessors<Scalar>::pivotedPattern(IndexArray start, IndexArray row) const {
  const NodalFactor<Scalar>& factor = *m_plan.nodal;
  std::vector<Index> rows;
  Offset next = 0;
  for (Index node = 0; node < factor.symbolic.tree.nodes(); ++node) {
    const PivotedNode<Scalar>& done = factor.pivotedNodes[node];
    rows.assign(done.variables, done.variables + done.matrix.shape.own);
    rows.insert(rows.end(), factor.rows(node), factor.rows(node) + done.matrix.shape.below);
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
  if (m_factorizer.statistics.pivoted) return pivotedPattern(start, row);
  ColumnStructure computed;
  if (m_plan.nodal) {
    const Pattern& pattern = m_factorizer.pattern;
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
void Accessors<Scalar>::factorValues(IndexArray start, IndexArray row, Scalar* values) const {
  if (m_plan.columns) return columnValues(values);
  const NodalFactor<Scalar>& factor = *m_plan.nodal;
  const std::vector<Index>& order = m_plan.order();
  std::vector<Index> visible(order.size());
  for (Index k = 0; k < sizeOf(order); ++k) visible[m_plan.position[order[k]]] = k;
  std::vector<Index> localRow(order.size());
  for (Index node = 0; node < factor.symbolic.tree.nodes(); ++node) {
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    const NodeShape& shape = matrix.shape;
    for (Index k = 0; k < shape.own; ++k) localRow[visible[factor.positionOfRow(node, shape, k)]] = k;
    for (Index k = 0; k < shape.below; ++k) localRow[visible[factor.rows(node)[k]]] = shape.firstBelow() + k;
    for (Index k = 0; k < matrix.eliminated; ++k) {
      const Index col = visible[factor.first(node) + k];
      const auto column = matrix.column(k);
      const Offset first = read(start, col);
      if (storedDiagonal()) values[first] = matrix.pivots[k];
      for (Offset p = first + storedDiagonal(), end = read(start, col + 1); p < end; ++p) {
        const Offset at = read(row, p);
        values[p] = column.get(localRow[at]);
        if (factor.pivoted) values[p] *= scaleOf(order[col]) / scaleOf(order[at]);
      }
    }
  }
}

template <class Scalar>
void Accessors<Scalar>::diagonal(Scalar* diagonal, Scalar* subdiagonal) const {
  const std::vector<Index>& order = m_plan.order();
  for (Index k = 0; k < sizeOf(order); ++k) {
    subdiagonal[k] = 0;
    if (m_plan.columns) {
      diagonal[k] = storedDiagonal() ? std::sqrt(m_plan.columns->pivots[k]) : m_plan.columns->pivots[k];
      continue;
    }
    const Diagonal<Scalar>& computed = m_plan.nodal->diagonal;
    diagonal[k] = computed.pivots[m_plan.position[order[k]]] / (scaleOf(order[k]) * scaleOf(order[k]));
    if (computed.startsPair(k)) subdiagonal[k] = computed.subdiagonal[k] / (scaleOf(order[k]) * scaleOf(order[k + 1]));
  }
}

template <class Scalar>
void Accessors<Scalar>::schurComplement(Columns<Scalar> complement) const {
  const std::vector<Index>& schur = m_factorizer.constraints.schur;
  const bool hermitian = m_factorizer.form.hermitian;
  for (Index col = 0; col < sizeOf(schur); ++col) {
    const auto column = m_plan.nodal->analysed(m_plan.nodal->symbolic.tree.schurNode).column(col);
    for (Index row = col; row < sizeOf(schur); ++row) {
      Scalar value = column.get(row) / (scaleOf(schur[row]) * scaleOf(schur[col]));
      if (row == col && hermitian) value = std::real(value);
      complement.column(row)[col] = mirror(value, hermitian);
      complement.column(col)[row] = value;
    }
  }
}

DAGCHOL_INSTANTIATE(Accessors);

}  // namespace dagchol
