// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/pivoting/block_pivoting.h"

#include <numeric>

#include "factor/nodal/pivoting/small_front.h"

namespace dagchol {
namespace {

/// A block narrower than this share of a panel is left to the search.
constexpr Index kNarrowestShare = 8;
/// The most rows that one task solves. Fewer shorten the path through a front, and cost more scheduling.
constexpr Index kRowsPerSolve = 96;

Index rowsPerSolve(const NodeShape& shape) { return std::min(shape.width, kRowsPerSolve); }

}  // namespace

template <class Scalar>
Index BlockPivoting<Scalar>::advance(int worker) {
  const NodeShape& shape = m_matrix.shape;
  Scratch<Scalar>& scratch = m_scratch[worker];
  if (m_solving) {
    m_solving = false;
    keepPassedColumns();
    if (m_matrix.eliminated > m_firstPivot && m_front.updatePieces() > 0) return m_front.updatePieces();
  }
  while (m_front.hasCandidate()) {
    m_firstPivot = m_matrix.eliminated;
    const Index size = std::min(m_front.untriedEnd(), shape.panelEnd(shape.panelOf(m_firstPivot))) - m_firstPivot;
    if (m_searchesDue == 0 && !m_front.retrying() && size * kNarrowestShare >= shape.width) {
      const Index pieces = chooseInBlock(size, scratch);
      m_solving = pieces > 0;
      if (m_solving) return pieces;
    }
    m_searchesDue = std::max(m_searchesDue - 1, 0);
    ThresholdSearch<Scalar>(m_front, scratch).run();
    if (m_matrix.eliminated > m_firstPivot && m_front.updatePieces() > 0) return m_front.updatePieces();
  }
  return 0;
}

template <class Scalar>
void BlockPivoting<Scalar>::work(Index item, int worker) {
  if (m_solving) return solvePiece(item);
  m_front.update(m_firstPivot, item, m_scratch[worker].scaled);
}

template <class Scalar>
Index BlockPivoting<Scalar>::chooseInBlock(Index size, Scratch<Scalar>& scratch) {
  const NodeShape& shape = m_matrix.shape;
  const Index first = m_firstPivot;
  const Offset blockStorage = Block<Scalar>::storage(size, size, shape.shift);
  Real* const memory = m_memory.reserve(blockStorage + Block<Scalar>::storage(shape.rows(), shape.width, shape.shift));
  m_block = {
      memory, {size, 0, shape.padded(size), shape.shift}, 0, m_matrix.pivots + first, m_matrix.subdiagonal + first};
  const Block<Scalar> copy = m_block.panel(0);
  const Block<Scalar> original = m_matrix.block(first, first + size, first, first + size);
  const Index skip = original.rows - size;
  if (skip == 0 && shape.padded(size) == size) {
    m_front.kernels.copy(copy, original);
  } else {
    copy.setZero();
    for (Index row = 0; row < size; ++row) {
      for (Index col = 0; col <= row; ++col) copy.set(row, col, original.get(skip + row, col));
    }
  }

  m_blockOrder.resize(size);
  std::iota(m_blockOrder.begin(), m_blockOrder.end(), 0);
  // A column that is zero in the block may not be zero below it.
  Front<Scalar> block(m_block, m_blockOrder.data(), m_front.kernels,
                      {m_front.rules.threshold, m_front.rules.negligible, false, false});
  factorizeSmallFront(block, scratch);
  if (m_block.eliminated == 0) return 0;
  applyInterchanges();
  invertPivots();
  m_backup = Block<Scalar>::inStrips(memory + blockStorage, shape.rows() - top(), m_block.eliminated, shape.shift);
  m_passed.assign(std::max(1, ceilDiv(m_backup.rows, rowsPerSolve(shape))), m_block.eliminated);
  return sizeOf(m_passed);
}

template <class Scalar>
void BlockPivoting<Scalar>::applyInterchanges() {
  Array<Index> columnAt(m_blockOrder.size());
  std::iota(columnAt.begin(), columnAt.end(), 0);
  for (Index k = 0; k < m_block.eliminated; ++k) {
    const auto from =
        static_cast<Index>(std::find(columnAt.begin() + k, columnAt.end(), m_blockOrder[k]) - columnAt.begin());
    m_front.swap(m_firstPivot + k, m_firstPivot + from);
    std::swap(columnAt[k], columnAt[from]);
  }
}

template <class Scalar>
void BlockPivoting<Scalar>::invertPivots() {
  const Index count = m_block.eliminated;
  m_inverse.assign(2 * count, Scalar(0));
  invertDiagonal(m_block.pivots, m_block.subdiagonal, count, m_front.kernels.hermitian(), m_inverse.data(),
                 m_inverse.data() + count);
}

template <class Scalar>
void BlockPivoting<Scalar>::solvePiece(Index piece) {
  const Kernels<Scalar>& kernels = m_front.kernels;
  const Index count = m_block.eliminated;
  const Index first = top() + piece * rowsPerSolve(m_matrix.shape);
  const Index end = std::min(first + rowsPerSolve(m_matrix.shape), m_matrix.shape.rows());
  if (first >= end) return;
  const Block<Scalar> rows = m_matrix.block(first, end, m_firstPivot, m_firstPivot + count);
  kernels.copy(m_backup.rowRange(first - top(), end - top()), rows);
  // The first strip may begin with rows of the block itself.
  for (Index row = first; row < m_firstPivot + count; ++row) {
    for (Index col = 0; col < count; ++col) rows.set(row - first, col, 0);
  }
  kernels.solve(rows, m_block.panel(0), nullptr, {});
  kernels.scale(rows, rows, m_inverse.data(), m_inverse.data() + count);

  const Block<Scalar> tested = rows.rowRange(0, std::clamp(m_front.testedRows() - first, 0, rows.rows));
  if (m_front.withinThreshold(kernels.largest(tested))) return;
  m_passed[piece] = 0;
  while (m_front.withinThreshold(kernels.largest(tested.column(m_passed[piece])))) ++m_passed[piece];
}

template <class Scalar>
void BlockPivoting<Scalar>::keepPassedColumns() {
  const Index count = m_block.eliminated;
  const Index first = m_firstPivot;
  Index passed = *std::min_element(m_passed.begin(), m_passed.end());
  if (passed > 0 && m_block.startsPair(passed - 1)) --passed;
  if (passed < count) {
    m_front.kernels.copy(m_matrix.block(top(), m_matrix.shape.rows(), first + passed, first + count),
                         m_backup.colRange(passed, count));
  }
  const Block<Scalar> dest = m_matrix.block(first, first + count, first, first + count);
  const Block<Scalar> factor = m_block.panel(0).rowRange(0, count);
  const Index skip = dest.rows - count;
  if (skip == 0 && m_matrix.shape.padded(count) == count) {
    m_front.kernels.copy(dest.colRange(0, passed), factor.colRange(0, passed));
  } else {
    for (Index col = 0; col < passed; ++col) {
      for (Index row = dest.stripStart(skip + col) - skip; row < count; ++row) {
        dest.set(skip + row, col, row < col ? Scalar(0) : factor.get(row, col));
      }
    }
  }
  m_matrix.eliminated += passed;
  // Where blocks keep failing early, they are tried less and less often.
  m_penalty = 2 * passed >= m_block.shape.own ? 1 : std::max(1, 2 * m_penalty);
  m_searchesDue = passed == m_block.shape.own ? 0 : m_penalty;
}

DAGCHOL_INSTANTIATE(BlockPivoting);

}  // namespace dagchol
