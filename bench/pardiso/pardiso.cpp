// SPDX-License-Identifier: MPL-2.0
// Empty without the peer, so that tools can read every source file.
#if __has_include(<mkl_pardiso.h>)

#include <mkl_pardiso.h>
#include <mkl_service.h>

#include <array>
#include <stdexcept>
#include <string>
#include <vector>

#include "contenders/contender.h"

namespace dagchol::bench {
namespace {

/// It calls pardiso directly, since Eigen's wrapper copies A each time. It lives until its process ends, and so frees
/// nothing.
class Pardiso final : public Contender {
 public:
  explicit Pardiso(const Setting& setting) : m_type(setting.definite ? 2 : -2), m_size(setting.size) {
    // The program's own GOMP_parallel would make GNU's layer serial.
    mkl_set_threading_layer(MKL_THREADING_INTEL);
    // The lower triangle by columns is the upper one by rows. PARDISO needs every diagonal entry stored.
    for (int col = 0; col < setting.size; ++col) {
      const int first = setting.start[col];
      const int end = setting.start[col + 1];
      if (first == end || setting.rows[first] != col) m_columns.push_back(col), m_values.push_back(0);
      m_columns.insert(m_columns.end(), setting.rows + first, setting.rows + end);
      m_values.insert(m_values.end(), setting.values + first, setting.values + end);
      m_start.push_back(static_cast<MKL_INT>(m_columns.size()));
    }
    m_parameters[kOwnParameters] = 1;
    m_parameters[kOrdering] = kParallelDissection;
    m_parameters[kPerturbationExponent] = 8;
    m_parameters[kTwoByTwoPivots] = 1;
    m_parameters[kCountsFromZero] = 1;
    m_parameters[kFactorization] = setting.pardiso.factorization;
    m_parameters[kBlocks] = setting.pardiso.findsBlocks ? -80 : 0;
    m_parameters[kScaling] = m_parameters[kMatching] = setting.pardiso.matches ? 1 : 0;
  }

  void setThreads(int threads) override { mkl_set_num_threads(threads); }
  void analyze() override { run(11); }
  void factorize() override { run(22); }
  void solve(const double* b, double* x, int count) override { run(33, const_cast<double*>(b), x, count); }

 private:
  /// Places in iparm, counted from 0.
  enum Parameter {
    kOwnParameters = 0,
    kOrdering = 1,
    kPerturbationExponent = 9,
    kScaling = 10,
    kMatching = 12,
    kTwoByTwoPivots = 20,
    kFactorization = 23,
    kCountsFromZero = 34,
    kBlocks = 36
  };
  static constexpr MKL_INT kParallelDissection = 3;

  void run(MKL_INT phase, double* b = nullptr, double* x = nullptr, MKL_INT count = 1) {
    const MKL_INT one = 1;
    const MKL_INT silent = 0;
    MKL_INT error = 0;
    pardiso(m_handle.data(), &one, &one, &m_type, &phase, &m_size, m_values.data(), m_start.data(), m_columns.data(),
            nullptr, &count, m_parameters.data(), &silent, b, x, &error);
    if (error != 0) throw std::runtime_error("PARDISO's error is " + std::to_string(error));
  }

  MKL_INT m_type;
  MKL_INT m_size;
  std::array<void*, 64> m_handle{};
  std::array<MKL_INT, 64> m_parameters{};
  std::vector<MKL_INT> m_start{0};
  std::vector<MKL_INT> m_columns;
  std::vector<double> m_values;
};

}  // namespace

Contender* makePardisoContender(const Setting& setting) { return new Pardiso(setting); }

}  // namespace dagchol::bench

#endif
