// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Core>
#include <vector>

#include "contenders/cholmod_common.h"
#include "problems/problems.h"

namespace dagchol::bench {

/// A factor of CHOLMOD's under cholmod_updown. The first update converts it to the simplicial form that all need.
class CholmodUpdates {
 public:
  CholmodUpdates(const LowerMatrix& lower, const std::vector<int>& order) {
    const Eigen::SparseMatrix<double> upper = lower.transpose();
    m_factor = m_common.analyze(upper, order.data());
    m_common.factorize(upper, m_factor);
  }
  ~CholmodUpdates() { cholmod_free_factor(&m_factor, &m_common); }

  /// W with its rows in pivot order, as update() needs it.
  Eigen::SparseMatrix<double> permuted(const Eigen::SparseMatrix<double>& columns) const {
    const Eigen::PermutationMatrix<Eigen::Dynamic> order(
        Eigen::Map<const Eigen::VectorXi>(static_cast<const int*>(m_factor->Perm), columns.rows()));
    return order.inverse() * columns;
  }

  /// Adds W W^T for a positive `sign`, and subtracts it for a negative one.
  void update(const Eigen::SparseMatrix<double>& permutedColumns, double sign) {
    cholmod_sparse view = cholmodView(permutedColumns, Stored::Whole);
    cholmod_updown(sign > 0, &view, m_factor, &m_common);
    m_common.check();
  }

  Eigen::VectorXd solve(const Eigen::VectorXd& b) {
    cholmod_dense right = cholmodView(b.data(), b.rows(), 1);
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, m_factor, &right, &m_common);
    m_common.check();
    Eigen::VectorXd x = Eigen::Map<const Eigen::VectorXd>(static_cast<const double*>(solution->x), b.rows());
    cholmod_free_dense(&solution, &m_common);
    return x;
  }

 private:
  CholmodCommon m_common;
  cholmod_factor* m_factor = nullptr;
};

}  // namespace dagchol::bench
