// SPDX-License-Identifier: MPL-2.0
#include <Eigen/SparseCholesky>
#include <cmath>

#include "contenders/eigen_contender.h"

namespace dagchol::bench {
namespace {

/// Shows the column counts, which the analysis knows. SimplicialLDLT stores no diagonal.
template <class Solver, int Unstored>
struct Counting : Solver {
  double flops() const {
    const int* start = this->m_matrix.outerIndexPtr();
    double sum = 0;
    for (Eigen::Index col = 0; col < this->cols(); ++col) sum += std::pow(start[col + 1] - start[col] + Unstored, 2);
    return sum;
  }
};

template <class Solver>
class SimplicialContender final : public EigenContender<Solver> {
 public:
  using EigenContender<Solver>::EigenContender;
  void setThreads(int /*threads*/) override {}
  double flops() const override { return this->m_solver.flops(); }
};

}  // namespace

Contender* makeSimplicialContender(const Setting& setting) {
  using Matrix = Eigen::SparseMatrix<double>;
  if (setting.definite) return new SimplicialContender<Counting<Eigen::SimplicialLLT<Matrix>, 0>>(setting);
  return new SimplicialContender<Counting<Eigen::SimplicialLDLT<Matrix>, 1>>(setting);
}

}  // namespace dagchol::bench
