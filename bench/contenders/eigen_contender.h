// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>
#include <stdexcept>

#include "contenders/contender.h"

namespace dagchol::bench {

inline Eigen::Map<const Eigen::SparseMatrix<double>> lowerTriangle(const Setting& setting) {
  return {setting.size, setting.size, setting.start[setting.size], setting.start, setting.rows, setting.values};
}

/// What all solvers with Eigen's interface share.
template <class Solver>
class EigenContender : public Contender {
 public:
  explicit EigenContender(const Setting& setting) : m_matrix(lowerTriangle(setting)) {}

  void analyze() override { m_solver.analyzePattern(m_matrix); }
  void factorize() override {
    m_solver.factorize(m_matrix);
    if (m_solver.info() != Eigen::Success) throw std::runtime_error("the factorization failed");
  }
  void solve(const double* b, double* x, int count) override {
    if (count == 1) return solveAs<Eigen::VectorXd>(b, x, count);
    solveAs<Eigen::MatrixXd>(b, x, count);
  }

 protected:
  Solver m_solver;

 private:
  template <class Dense>
  void solveAs(const double* b, double* x, int count) const {
    Eigen::Map<Dense> solution(x, m_matrix.rows(), count);
    solution = m_solver.solve(Eigen::Map<const Dense>(b, m_matrix.rows(), count));
  }

  Eigen::SparseMatrix<double> m_matrix;
};

}  // namespace dagchol::bench
