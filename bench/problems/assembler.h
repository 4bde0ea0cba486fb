// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <vector>

#include "problems/problems.h"

namespace dagchol::bench {

/// Sums contributions into the lower triangle of a symmetric matrix.
class Assembler {
 public:
  explicit Assembler(int size) : m_size(size) {}

  /// Adds `value` to the entry and, by symmetry, to its mirror image.
  void add(int row, int column, double value) {
    m_entries.emplace_back(std::max(row, column), std::min(row, column), value);
  }

  /// Adds a dense block that lies off the diagonal, and its mirror image.
  template <class Block>
  void addBlock(int firstRow, int firstColumn, const Block& block) {
    for (int column = 0; column < block.cols(); ++column) {
      for (int row = 0; row < block.rows(); ++row) add(firstRow + row, firstColumn + column, block(row, column));
    }
  }

  /// Adds symmetric blocks, which stand side by side in `blocks`, along the diagonal from the unknown `first` on.
  void addDiagonalBlocks(int first, const Eigen::MatrixXd& blocks) {
    const int order = static_cast<int>(blocks.rows());
    for (int column = 0; column < blocks.cols(); ++column) {
      const int top = first + column - column % order;
      for (int row = column % order; row < order; ++row) add(top + row, first + column, blocks(row, column));
    }
  }

  /// Adds a spring between two different unknowns.
  void connect(int first, int second, double stiffness) {
    add(first, first, stiffness);
    add(second, second, stiffness);
    add(first, second, -stiffness);
  }

  void addToDiagonal(double value) {
    for (int index = 0; index < m_size; ++index) add(index, index, value);
  }

  LowerMatrix matrix() const {
    LowerMatrix lower(m_size, m_size);
    lower.setFromTriplets(m_entries.begin(), m_entries.end());
    return lower;
  }

 private:
  int m_size;
  std::vector<Eigen::Triplet<double>> m_entries;
};

}  // namespace dagchol::bench
