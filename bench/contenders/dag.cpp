// SPDX-License-Identifier: MPL-2.0
// This is also compiled against other revisions, so it uses only members that every release has.
#include <Eigen/DagCholesky>

#include "contenders/eigen_contender.h"

namespace dagchol::bench {
namespace {

template <class Solver>
class DagContender final : public EigenContender<Solver> {
 public:
  using EigenContender<Solver>::EigenContender;
  void setThreads(int threads) override { this->m_solver.setNumThreads(threads); }
  double flops() const override { return this->m_solver.statistics().flops; }
};

}  // namespace

Contender* makeDagContender(const Setting& setting) {
  if (setting.definite) return new DagContender<Eigen::DagLLT<Eigen::SparseMatrix<double>>>(setting);
  return new DagContender<Eigen::DagLDLT<Eigen::SparseMatrix<double>>>(setting);
}

}  // namespace dagchol::bench
