// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/front_inversion.h"

namespace dagchol {
namespace {

/// Rows of R in one item, and columns in one slice of a product.
constexpr Index kPiece = kDefaultBlockSize;
/// Rows of Z_JJ in one item: the height of the tallest register tile.
constexpr Index kCornerPiece = 48;

}  // namespace

template <class Scalar>
FrontInversion<Scalar>::FrontInversion(const NodalFactor<Scalar>& factor, Index node, View inverse,
                                       Buffer<Real>& memory)
    : m_factor(factor),
      m_kernels(factor.kernels),
      m_matrix(factor.matrix(node)),
      m_position(factor.first(node)),
      m_inverse(inverse),
      m_memory(memory),
      m_panel(m_matrix.eliminatedPanels()) {}

template <class Scalar>
void FrontInversion<Scalar>::beginPanel() {
  const NodeShape& shape = m_matrix.shape;
  m_first = shape.panelStart(m_panel);
  m_end = m_matrix.eliminatedEnd(m_panel);
  m_top = m_end == shape.own ? shape.firstBelow() : m_end;
  const Index width = m_end - m_first;
  const Offset square = View::storage(width, width, shape.shift);
  Real* const memory = m_memory.reserve(3 * square + View::storage(width, shape.rows(), shape.shift));
  m_negated = View::inStrips(memory, width, width, shape.shift);
  m_scaled = View::inStrips(memory + square, width, width, shape.shift);
  m_corner = View::inStrips(memory + 2 * square, width, width, shape.shift);
  m_transform = View::inStrips(memory + 3 * square, width, shape.rows(), shape.shift);

  m_negated.setZero();
  for (Index k = 0; k < width; ++k) m_negated.set(k, k, -1);
  const Diagonal<Scalar>& diagonal = m_factor.diagonal;
  const Index position = m_position + m_first;
  const bool unit = m_factor.form.withDiagonal;
  m_kernels.solve(m_negated, m_matrix.block(m_first, m_end, m_first, m_end),
                  unit ? nullptr : &diagonal.inverse[position], {});
  if (unit) {
    m_kernels.scale(m_scaled, m_negated, &diagonal.inverse[position],
                    m_factor.pivoted ? &diagonal.inverseSubdiagonal[position] : nullptr);
  }
  const Real* const from = (unit ? m_scaled : m_negated).data;
  std::transform(from, from + square, m_scaled.data, std::negate<>());
}

template <class Scalar>
Scalar FrontInversion<Scalar>::straddlingEntry(Index col) const {
  return -times(m_factor.diagonal.inverseSubdiagonal[m_position + m_end - 1],
                mirror(m_negated.get(col, m_negated.cols - 1), m_kernels.hermitian()));
}

template <class Scalar>
void FrontInversion<Scalar>::addStraddlingRow() const {
  if (!m_matrix.startsPair(m_end - 1)) return;
  for (Index col = 0; col < m_end - m_first; ++col) m_inverse.add(m_end, m_first + col, straddlingEntry(col));
}

template <class Scalar>
void FrontInversion<Scalar>::storeCorner() const {
  const bool hermitian = m_kernels.hermitian();
  const bool straddles = m_matrix.startsPair(m_end - 1);
  for (Index row = 0; row < m_corner.rows; ++row) {
    for (Index col = 0; col <= row; ++col) {
      Scalar value = m_corner.get(row, col);
      if (straddles) value -= mirror(times(m_transform.get(col, m_end), straddlingEntry(row)), hermitian);
      if (row == col && hermitian) value = std::real(value);
      m_inverse.set(m_first + col, m_first + row, mirror(value, hermitian));
      m_inverse.set(m_first + row, m_first + col, value);
    }
  }
}

template <class Scalar>
Index FrontInversion<Scalar>::advance(int /*worker*/) {
  if (m_stage == Stage::Corner) storeCorner();
  if (m_stage == Stage::Multiply) addStraddlingRow();
  if (m_stage == Stage::Start || m_stage == Stage::Corner) {
    if (m_panel == 0) return 0;
    --m_panel;
    beginPanel();
    m_stage = m_top < m_inverse.rows ? Stage::Transform : Stage::Corner;
  } else {
    m_stage = static_cast<Stage>(static_cast<int>(m_stage) + 1);
  }
  if (m_stage == Stage::Corner) return ceilDiv(m_corner.rows, kCornerPiece);
  return ceilDiv(m_inverse.rows - m_inverse.stripStart(m_top), kPiece);
}

template <class Scalar>
void FrontInversion<Scalar>::subtractOverRows(View dest, View left, View right, bool overwrite) const {
  for (Index first = m_top; first < m_inverse.rows; first += kPiece) {
    const Index end = std::min(first + kPiece, m_inverse.rows);
    m_kernels.update(dest, left.colRange(first, end), right.colRange(first, end),
                     {false, overwrite && first == m_top, 0}, {});
  }
}

template <class Scalar>
void FrontInversion<Scalar>::work(Index item, int /*worker*/) {
  if (m_stage == Stage::Corner) {
    const Index top = item * kCornerPiece;
    const Index bottom = std::min(top + kCornerPiece, m_corner.rows);
    const View corner = m_corner.rowRange(top, bottom).colRange(0, bottom);
    // U is upper triangular.
    m_kernels.update(corner, m_negated.rowRange(top, bottom).colRange(top, m_corner.cols),
                     m_scaled.colRange(top, m_corner.cols), {false, true, 0}, {});
    return subtractOverRows(corner, m_transform.rowRange(top, bottom), m_inverse.rowRange(m_first, m_end), false);
  }
  // The first strip may begin with rows of J. What they get is overwritten by Z_JJ.
  const Index top = m_inverse.stripStart(m_top) + item * kPiece;
  const Index bottom = std::min(top + kPiece, m_inverse.rows);
  const View columns = m_inverse.rowRange(top, bottom).colRange(m_first, m_end);
  if (m_stage == Stage::Transform) {
    const View factor = m_matrix.block(top, bottom, m_first, m_end);
    for (Index row = 0; row < m_transform.rows; row += kCornerPiece) {
      const Index end = std::min(row + kCornerPiece, m_transform.rows);
      m_kernels.update(m_transform.rowRange(row, end).colRange(top, bottom),
                       m_negated.rowRange(row, end).colRange(row, factor.cols), factor.colRange(row, factor.cols),
                       {false, true, 0}, {});
    }
  } else if (m_stage == Stage::Multiply) {
    subtractOverRows(columns, m_inverse.rowRange(top, bottom), m_transform, true);
  } else {
    const bool hermitian = m_kernels.hermitian();
    for (Index col = 0; col < columns.cols; ++col) {
      const View across = m_inverse.rowRange(m_first + col, m_first + col + 1);
      for (Index row = std::max(top, m_top); row < bottom; ++row) {
        across.set(across.rows - 1, row, mirror(columns.get(row - top, col), hermitian));
      }
    }
  }
}

DAGCHOL_INSTANTIATE(FrontInversion);

}  // namespace dagchol
