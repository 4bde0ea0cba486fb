// SPDX-License-Identifier: MPL-2.0
#include "contenders/cholmod_common.h"
#include "contenders/eigen_contender.h"
#include "contenders/openblas_control.h"

// Debian's CHOLMOD opens an OpenMP region for every supernode, which costs it up to five times on 2D problems. This
// takes the place of the OpenMP runtime's entry point, and runs the region's body in the calling thread.
extern "C" void GOMP_parallel(void (*body)(void*), void* data, unsigned /*threads*/, unsigned /*flags*/) { body(data); }

namespace dagchol::bench {
namespace {

/// Lives until its process ends, and so frees nothing.
class Cholmod final : public Contender {
 public:
  // The upper triangle spares it one of two transpositions in every factorization.
  explicit Cholmod(const Setting& setting) : m_upper(lowerTriangle(setting).transpose()), m_order(setting.order) {}

  void setThreads(int threads) override { openblas_set_num_threads(threads); }
  void analyze() override { m_factor = m_common.analyze(m_upper, m_order); }
  double flops() const override { return m_common.fl; }
  void factorize() override { m_common.factorize(m_upper, m_factor); }

  void solve(const double* b, double* x, int count) override {
    cholmod_dense right = cholmodView(b, m_upper.rows(), count);
    cholmod_dense left = cholmodView(x, m_upper.rows(), count);
    cholmod_dense* solution = &left;
    // This form writes straight into x, and keeps its workspace from call to call.
    cholmod_solve2(CHOLMOD_A, m_factor, &right, nullptr, &solution, nullptr, &m_work[0], &m_work[1], &m_common);
    m_common.check();
  }

 private:
  Eigen::SparseMatrix<double> m_upper;
  const int* m_order;
  CholmodCommon m_common;
  cholmod_factor* m_factor = nullptr;
  cholmod_dense* m_work[2] = {};
};

}  // namespace

Contender* makeCholmodContender(const Setting& setting) { return new Cholmod(setting); }

}  // namespace dagchol::bench
