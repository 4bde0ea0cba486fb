// SPDX-License-Identifier: MPL-2.0
#include <dmumps_c.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "contenders/contender.h"
#include "contenders/openblas_control.h"

namespace dagchol::bench {
namespace {

/// Lives until its process ends, and so frees nothing.
class Mumps final : public Contender {
 public:
  explicit Mumps(const Setting& setting) {
    constexpr int kWorldCommunicator = -987654;
    m_mumps.par = 1;
    m_mumps.sym = setting.definite ? 1 : 2;
    m_mumps.comm_fortran = kWorldCommunicator;
    run(kInitialize);
    for (const int stream : {1, 2, 3, 4}) control(stream) = 0;
    for (int col = 0; col < setting.size; ++col) {
      for (int entry = setting.start[col]; entry < setting.start[col + 1]; ++entry) {
        m_rows.push_back(setting.rows[entry] + 1);
        m_cols.push_back(col + 1);
      }
    }
    m_mumps.n = setting.size;
    m_mumps.nnz = setting.start[setting.size];
    m_mumps.irn = m_rows.data();
    m_mumps.jcn = m_cols.data();
    m_mumps.a = const_cast<double*>(setting.values);
    if (setting.lowRankTolerance > 0) {
      // In the factorization and the solves, and with the compression before the triangular solve.
      control(kLowRank) = 2;
      control(kLowRankVariant) = 1;
      m_mumps.cntl[kLowRankTolerance - 1] = setting.lowRankTolerance;
    }
    if (setting.order == nullptr) return;
    m_position.resize(setting.size);
    for (int position = 0; position < setting.size; ++position) m_position[setting.order[position]] = position + 1;
    m_mumps.perm_in = m_position.data();
    control(kOrdering) = 1;
  }

  void setThreads(int threads) override { openblas_set_num_threads(threads); }
  void analyze() override { run(kAnalyze); }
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

  void solve(const double* b, double* x, int count) override {
    std::copy_n(b, std::size_t(m_mumps.n) * count, x);
    m_mumps.rhs = x;
    m_mumps.nrhs = count;
    m_mumps.lrhs = m_mumps.n;
    run(kSolve);
  }

 private:
  enum Job { kInitialize = -1, kAnalyze = 1, kFactorize = 2, kSolve = 3 };
  enum Control { kOrdering = 7, kExtraWorkspacePercent = 14, kLowRank = 35, kLowRankVariant = 36 };
  static constexpr int kLowRankTolerance = 7;

  int& control(int number) { return m_mumps.icntl[number - 1]; }
  void run(Job job) {
    m_mumps.job = job;
    dmumps_c(&m_mumps);
    check();
  }
  void check() const {
    if (m_mumps.infog[0] < 0) throw std::runtime_error("MUMPS's status is " + std::to_string(m_mumps.infog[0]));
  }

  DMUMPS_STRUC_C m_mumps{};
  std::vector<int> m_rows;
  std::vector<int> m_cols;
  std::vector<int> m_position;
};

}  // namespace

Contender* makeMumpsContender(const Setting& setting) { return new Mumps(setting); }

}  // namespace dagchol::bench
