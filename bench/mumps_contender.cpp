// SPDX-License-Identifier: MPL-2.0
#include <cblas.h>
#include <dmumps_c.h>

#include <Eigen/DagCholesky>

#include "analysis/pattern.h"
#include "contender.h"
#include "engine/input.h"
#include "ordering/metis_ordering.h"

namespace dagchol::bench {
namespace {

/// Lives until its process ends, and so frees nothing.
class Mumps final : public Contender {
 public:
  Mumps(const LowerMatrix& lower, bool definite, PeerOrdering ordering, int threads)
      : m_lower(lower), m_ordering(ordering) {
    constexpr int kWorldCommunicator = -987654;
    openblas_set_num_threads(threads);
    m_mumps.par = 1;
    m_mumps.sym = definite ? 1 : 2;
    m_mumps.comm_fortran = kWorldCommunicator;
    run(kInitialize);
    for (const int stream : {1, 2, 3, 4}) control(stream) = 0;
    for (int col = 0; col < lower.cols(); ++col) {
      for (LowerMatrix::InnerIterator entry(lower, col); entry; ++entry) {
        m_rows.push_back(entry.index() + 1);
        m_cols.push_back(col + 1);
      }
    }
    m_mumps.n = static_cast<int>(lower.rows());
    m_mumps.nnz = lower.nonZeros();
    m_mumps.irn = m_rows.data();
    m_mumps.jcn = m_cols.data();
    m_mumps.a = const_cast<double*>(lower.valuePtr());
  }

  void analyze() override {
    if (m_ordering == PeerOrdering::Metis) {
      // Debian's MUMPS is built without METIS, so it is handed the order.
      m_position =
          inversePermutation(metisOrder(graphOf(readPattern(Eigen::internal::dag_view(m_lower, Eigen::Lower)))));
      for (int& position : m_position) ++position;
      m_mumps.perm_in = m_position.data();
      control(kOrdering) = 1;
    }
    run(kAnalyze);
  }

  double flops() const override { return m_mumps.rinfog[0]; }

  /// Delayed pivots may overflow its workspace. The later, repeated factorizations have enough from the start.
  void factorize() override {
    constexpr int kMostRetries = 10;
    const auto tooSmall = [this] { return m_mumps.infog[0] == -8 || m_mumps.infog[0] == -9; };
    for (int retry = 0; retry < kMostRetries; ++retry) {
      m_mumps.job = kFactorize;
      dmumps_c(&m_mumps);
      if (!tooSmall()) break;
      control(kExtraWorkspacePercent) *= 2;
    }
    check();
  }

  void solve(const Eigen::MatrixXd& b, Eigen::MatrixXd& x) override {
    x = b;
    m_mumps.rhs = x.data();
    m_mumps.nrhs = static_cast<int>(x.cols());
    m_mumps.lrhs = static_cast<int>(x.rows());
    run(kSolve);
  }

 private:
  enum Job { kInitialize = -1, kAnalyze = 1, kFactorize = 2, kSolve = 3 };
  enum Control { kOrdering = 7, kExtraWorkspacePercent = 14 };

  int& control(int number) { return m_mumps.icntl[number - 1]; }
  void run(Job job) {
    m_mumps.job = job;
    dmumps_c(&m_mumps);
    check();
  }
  void check() const {
    if (m_mumps.infog[0] < 0) throw std::runtime_error("MUMPS's status is " + std::to_string(m_mumps.infog[0]));
  }

  const LowerMatrix& m_lower;
  PeerOrdering m_ordering;
  DMUMPS_STRUC_C m_mumps{};
  std::vector<int> m_rows;
  std::vector<int> m_cols;
  std::vector<int> m_position;
};

}  // namespace

std::unique_ptr<Contender> mumps(const LowerMatrix& matrix, bool definite, PeerOrdering ordering, int threads) {
  return std::make_unique<Mumps>(matrix, definite, ordering, threads);
}

}  // namespace dagchol::bench
