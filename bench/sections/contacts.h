// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <stdexcept>
#include <vector>

#include "problems/problems.h"
#include "problems/random.h"

namespace dagchol::bench {

/// Draws springs between the unknowns of a connected matrix. Each is a column of W, for A + W W^T.
class Contacts {
 public:
  explicit Contacts(const LowerMatrix& lower) : m_graph(lower.selfadjointView<Eigen::Lower>()) {}

  /// Between unknowns that are coupled already.
  Eigen::SparseMatrix<double> existing(int count) {
    return springs(count, [this](int from) { return walk(from, 1); });
  }

  /// Between unknowns that lie close together and are not coupled, as where a mesh is changed.
  Eigen::SparseMatrix<double> near(int count) {
    constexpr int kSteps = 8;
    return springs(count, [this](int from) {
      const int to = walk(from, kSteps);
      return m_graph.coeff(to, from) == 0 ? to : from;
    });
  }

  /// Between any two unknowns, as where distant parts of a body touch.
  Eigen::SparseMatrix<double> far(int count) {
    return springs(count, [this](int /*from*/) { return anyUnknown(); });
  }

 private:
  int anyUnknown() { return m_random.below(static_cast<int>(m_graph.cols())); }

  int walk(int unknown, int steps) {
    const int* start = m_graph.outerIndexPtr();
    for (int step = 0; step < steps; ++step) {
      unknown = m_graph.innerIndexPtr()[start[unknown] + m_random.below(start[unknown + 1] - start[unknown])];
    }
    return unknown;
  }

  /// `partner(from)` returns `from` to have another drawn.
  template <class Partner>
  Eigen::SparseMatrix<double> springs(int count, const Partner& partner) {
    constexpr int kMostDraws = 10'000;
    std::vector<Eigen::Triplet<double>> entries;
    for (int column = 0, draws = 0; column < count;) {
      if (++draws > kMostDraws) throw std::runtime_error("the matrix has no room for such springs");
      const int from = anyUnknown();
      const int to = partner(from);
      if (to == from) continue;
      entries.insert(entries.end(), {{from, column, 1.0}, {to, column, -1.0}});
      ++column;
    }
    Eigen::SparseMatrix<double> result(m_graph.rows(), count);
    result.setFromTriplets(entries.begin(), entries.end());
    return result;
  }

  Eigen::SparseMatrix<double> m_graph;
  Random m_random{1};
};

/// The lower triangle of A + W W^T.
inline LowerMatrix withSprings(const LowerMatrix& lower, const Eigen::SparseMatrix<double>& springs) {
  const Eigen::SparseMatrix<double> stiffness = springs * springs.transpose();
  return lower + LowerMatrix(stiffness.triangularView<Eigen::Lower>());
}

}  // namespace dagchol::bench
