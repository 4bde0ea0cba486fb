// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>

#include "contender.h"

namespace dagchol::bench {
namespace {

template <class Solver>
class EigenContender : public Contender {
 public:
  explicit EigenContender(const LowerMatrix& matrix) : m_matrix(matrix) {}

  void analyze() override { m_solver.analyzePattern(m_matrix); }
  void factorize() override {
    m_solver.factorize(m_matrix);
    if (m_solver.info() != Eigen::Success) throw std::runtime_error("the factorization failed");
  }
  void solve(const Eigen::MatrixXd& b, Eigen::MatrixXd& x) override { x = m_solver.solve(b); }

 protected:
  const LowerMatrix& m_matrix;
  Solver m_solver;
};

template <class Solver>
class DagContender final : public EigenContender<Solver> {
 public:
  DagContender(const LowerMatrix& matrix, int threads) : EigenContender<Solver>(matrix) {
    this->m_solver.setNumThreads(threads);
  }
  double flops() const override { return this->m_solver.statistics().flops; }
};

/// Shows the column counts, which the analysis knows.
struct CountingLlt : Eigen::SimplicialLLT<LowerMatrix> {
  double flops() const {
    double sum = 0;
    for (Eigen::Index col = 0; col < cols(); ++col)
      sum += std::pow(m_matrix.outerIndexPtr()[col + 1] - m_matrix.outerIndexPtr()[col], 2);
    return sum;
  }
};

class SimplicialContender final : public EigenContender<CountingLlt> {
 public:
  using EigenContender::EigenContender;
  double flops() const override { return m_solver.flops(); }
};

}  // namespace

std::unique_ptr<Contender> simplicialLlt(const LowerMatrix& matrix) {
  return std::make_unique<SimplicialContender>(matrix);
}

std::unique_ptr<Contender> dagLlt(const LowerMatrix& matrix, int threads) {
  return std::make_unique<DagContender<Eigen::DagLLT<LowerMatrix>>>(matrix, threads);
}

std::unique_ptr<Contender> dagLdlt(const LowerMatrix& matrix, int threads) {
  return std::make_unique<DagContender<Eigen::DagLDLT<LowerMatrix>>>(matrix, threads);
}

}  // namespace dagchol::bench
