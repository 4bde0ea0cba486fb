// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/pivoting/front.h"

namespace dagchol {
namespace {

/// The height of a piece of an update, in panel widths. Each piece scales its own right operand, so low ones cost more.
constexpr Index kPanelsPerPiece = 3;
/// A front that would then have fewer pieces than this gets lower ones, down to this many rows.
constexpr Index kPiecesWanted = 48;
constexpr Index kLowestPiece = 48;

template <class Scalar>
void swapRows(const Block<Scalar>& block, Index a, Index b) {
  RealOf<Scalar>* const first = block.at(a, 0);
  RealOf<Scalar>* const second = block.at(b, 0);
  for (Index k = 0; k < block.cols * block.colStride; k += block.partStride) std::swap(first[k], second[k]);
}

/// Exchanges two columns from the strip that they start with.
template <class Scalar>
void swapColumns(const Block<Scalar>& a, const Block<Scalar>& b) {
  for (Index strip = 0; strip < a.strips(); ++strip) {
    RealOf<Scalar>* const first = a.data + strip * a.stripStride;
    std::swap_ranges(first, first + a.colStride, b.data + strip * b.stripStride);
  }
}

}  // namespace

template <class Scalar>
bool Front<Scalar>::hasCandidate() {
  if (broken != kNone || matrix.eliminated == matrix.shape.own) return false;
  if (matrix.eliminated < m_untriedEnd) return true;
  if (matrix.eliminated == m_eliminatedBeforeRound) {
    if (!rules.root) return false;
    // In exact arithmetic a complete search finds a pivot. Rounding can hide it when the threshold is near 1/2.
    if (rules.threshold == 0) {
      broken = matrix.eliminated;
      return false;
    }
    rules.threshold = rules.threshold > kEpsilon<Scalar> ? rules.threshold / 2 : 0;
  }
  m_eliminatedBeforeRound = matrix.eliminated;
  m_untriedEnd = matrix.shape.own;
  m_retrying = true;
  return true;
}

template <class Scalar>
void Front<Scalar>::swap(Index a, Index b) {
  if (a == b) return;
  if (a > b) std::swap(a, b);
  const NodeShape& shape = matrix.shape;
  const bool hermitian = kernels.hermitian();
  std::swap(variables[a], variables[b]);
  for (Index panel = 0; shape.panelStart(panel) < a; ++panel) {
    const Index first = shape.panelStart(panel);
    swapRows(matrix.panel(panel).colRange(0, std::min(a, shape.panelEnd(panel)) - first), a - first, b - first);
  }
  const auto left = matrix.column(a);
  const auto right = matrix.column(b);
  const auto exchange = [&](Index leftRow, Index rightRow) {
    const Scalar value = left.get(leftRow);
    left.set(leftRow, right.get(rightRow));
    right.set(rightRow, value);
  };
  exchange(a, b);
  left.set(b, mirror(left.get(b), hermitian));
  for (Index k = a + 1; k < b;) {
    auto between = matrix.column(k);
    for (; k < b && between.col < between.panel.cols; ++k, ++between.col) {
      const Scalar value = left.get(k);
      left.set(k, mirror(between.get(b), hermitian));
      between.set(b, mirror(value, hermitian));
    }
  }
  const Index aligned = shape.padded(b + 1);
  for (Index row = b + 1; row < aligned; ++row) exchange(row, row);
  swapColumns(matrix.block(aligned, shape.rows(), a, a + 1), matrix.block(aligned, shape.rows(), b, b + 1));
}

template <class Scalar>
Index Front<Scalar>::rowsPerPiece() const {
  const NodeShape& shape = matrix.shape;
  const Index panel = shape.panelOf(matrix.eliminated);
  const Offset rows = Offset{shape.panels() - panel} * (shape.rows() - shape.panelStart(panel)) / kPiecesWanted;
  return static_cast<Index>(std::min<Offset>(roundUp<Offset>(rows + 1, kLowestPiece), kPanelsPerPiece * shape.width));
}

template <class Scalar>
Index Front<Scalar>::updatePieces() const {
  const NodeShape& shape = matrix.shape;
  if (matrix.eliminated == shape.own) return 0;
  const Index panel = shape.panelOf(matrix.eliminated);
  return (shape.panels() - panel) * ceilDiv(shape.rows() - shape.panelStart(panel), rowsPerPiece());
}

template <class Scalar>
void Front<Scalar>::update(Index firstPivot, Index piece, Buffer<Real>& scratch) const {
  const NodeShape& shape = matrix.shape;
  const Index firstPanel = shape.panelOf(matrix.eliminated);
  const Index piecesPerPanel = updatePieces() / (shape.panels() - firstPanel);
  const Index panel = firstPanel + piece / piecesPerPanel;
  const Index firstCol = std::max(matrix.eliminated, shape.panelStart(panel));
  const Index corner = firstCol >> shape.shift << shape.shift;
  const Index top = corner + piece % piecesPerPanel * rowsPerPiece();
  const Index bottom = std::min(top + rowsPerPiece(), shape.rows());
  if (top >= bottom) return;
  const Index endCol = std::min(shape.panelEnd(panel), bottom);
  for (Index first = firstPivot; first < matrix.eliminated;) {
    const Index end = matrix.eliminatedEnd(shape.panelOf(first));
    kernels.update(matrix.block(top, bottom, corner, endCol), matrix.block(top, bottom, first, end),
                   matrix.timesDiagonal(corner, endCol, first, end, kernels, scratch),
                   {top == corner, false, firstCol - corner}, {});
    first = end;
  }
}

DAGCHOL_INSTANTIATE(Front);

}  // namespace dagchol
