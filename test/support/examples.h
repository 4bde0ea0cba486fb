// SPDX-License-Identifier: MPL-2.0
// Small matrices in closed form, and what the tests of them share.
#pragma once

#include <Eigen/DagCholesky>

#include "support/problems.h"

namespace dagchol::test {

/// With `diagonal` on the diagonal and `beside` next to it.
inline Matrix tridiagonal(int size, double beside, double diagonal) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int k = 0; k < size; ++k) {
    entries.emplace_back(k, k, diagonal);
    if (k > 0) entries.emplace_back(k, k - 1, beside), entries.emplace_back(k - 1, k, beside);
  }
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// e_from - e_to, or e_from alone if they are the same.
inline Matrix spring(Eigen::Index size, int from, int to) {
  Matrix w(size, 1);
  w.insert(from, 0) = 1;
  if (to != from) w.insert(to, 0) = -1;
  return w;
}

inline Matrix unit(Eigen::Index size, int at) { return spring(size, at, at); }

inline Matrix square(const Matrix& w) { return w * w.transpose(); }

/// The largest error of any component, relative to that component.
template <class Found, class Right>
double worstComponent(const Found& found, const Right& right) {
  return largest((found - right).cwiseQuotient(right));
}

/// Counts the factorizations that a solver starts, and cancels those that it is told to.
class Factorizations {
 public:
  template <class Solver>
  explicit Factorizations(Solver& solver) {
    solver.options().progress = [this](Eigen::DagPhase phase, double fraction) {
      if (phase != Eigen::DagPhase::Factorization) return true;
      count += fraction == 0 && m_last != 0;
      m_last = toCancel > 0 ? 1 : fraction;
      return toCancel == 0 || toCancel-- == 0;
    };
  }

  int count = 0;
  int toCancel = 0;

 private:
  double m_last = 1;
};

}  // namespace dagchol::test
