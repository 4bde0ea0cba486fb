// SPDX-License-Identifier: MPL-2.0
#include <cblas.h>
#include <cholmod.h>

#include "contender.h"

// Debian's CHOLMOD opens an OpenMP region for every supernode, which costs it up to five times on 2D problems. This
// takes the place of the OpenMP runtime's entry point, and runs the region's body in the calling thread.
extern "C" void GOMP_parallel(void (*body)(void*), void* data, unsigned /*threads*/, unsigned /*flags*/) { body(data); }

namespace dagchol::bench {
namespace {

/// Lives until its process ends, and so frees nothing.
class Cholmod final : public Contender {
 public:
  // The upper triangle spares it one of two transpositions in every factorization.
  Cholmod(const LowerMatrix& lower, PeerOrdering ordering, int threads) : m_upper(lower.transpose()) {
    openblas_set_num_threads(threads);
    cholmod_start(&m_common);
    m_common.supernodal = CHOLMOD_SUPERNODAL;
    m_common.nmethods = 1;
    m_common.method[0].ordering = ordering == PeerOrdering::Metis ? CHOLMOD_METIS : CHOLMOD_AMD;
    m_common.print = 0;
    m_matrix.nrow = m_matrix.ncol = m_upper.rows();
    m_matrix.nzmax = m_upper.nonZeros();
    m_matrix.p = m_upper.outerIndexPtr();
    m_matrix.i = m_upper.innerIndexPtr();
    m_matrix.x = m_upper.valuePtr();
    m_matrix.stype = m_matrix.sorted = m_matrix.packed = 1;
    m_matrix.itype = CHOLMOD_INT;
    m_matrix.xtype = CHOLMOD_REAL;
    m_matrix.dtype = CHOLMOD_DOUBLE;
  }

  void analyze() override {
    m_factor = cholmod_analyze(&m_matrix, &m_common);
    check();
  }
  double flops() const override { return m_common.fl; }
  void factorize() override {
    cholmod_factorize(&m_matrix, m_factor, &m_common);
    check();
  }

  void solve(const Eigen::MatrixXd& b, Eigen::MatrixXd& x) override {
    cholmod_dense right = viewOf(b);
    cholmod_dense left = viewOf(x);
    cholmod_dense* solution = &left;
    // This form writes straight into x, and keeps its workspace from call to call.
    cholmod_solve2(CHOLMOD_A, m_factor, &right, nullptr, &solution, nullptr, &m_work[0], &m_work[1], &m_common);
    check();
  }

 private:
  static cholmod_dense viewOf(const Eigen::MatrixXd& matrix) {
    cholmod_dense view{};
    view.nrow = view.d = matrix.rows();
    view.ncol = matrix.cols();
    view.nzmax = matrix.size();
    view.x = const_cast<double*>(matrix.data());
    view.xtype = CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    return view;
  }

  void check() const {
    if (m_common.status != CHOLMOD_OK)
      throw std::runtime_error("CHOLMOD's status is " + std::to_string(m_common.status));
  }

  LowerMatrix m_upper;
  cholmod_common m_common{};
  cholmod_sparse m_matrix{};
  cholmod_factor* m_factor = nullptr;
  cholmod_dense* m_work[2] = {};
};

}  // namespace

std::unique_ptr<Contender> cholmod(const LowerMatrix& matrix, PeerOrdering ordering, int threads) {
  return std::make_unique<Cholmod>(matrix, ordering, threads);
}

}  // namespace dagchol::bench
