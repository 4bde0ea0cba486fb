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
