// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Core>
#include <memory>

#include "measure.h"

namespace dagchol::bench {

/// A solver with its settings, holding a matrix in whatever form it likes best. Failures are thrown.
class Contender {
 public:
  virtual ~Contender() = default;
  virtual void analyze() = 0;
  /// As predicted by the analysis: the sum of the squared column counts.
  virtual double flops() const = 0;
  virtual void factorize() = 0;
  virtual void solve(const Eigen::MatrixXd& b, Eigen::MatrixXd& x) = 0;
};

using MakeContender = std::function<std::unique_ptr<Contender>()>;

enum class PeerOrdering { Own, Metis };

/// CHOLMOD's supernodal Cholesky. Its own ordering is AMD.
std::unique_ptr<Contender> cholmod(const LowerMatrix& matrix, PeerOrdering ordering, int threads);
std::unique_ptr<Contender> mumps(const LowerMatrix& matrix, bool definite, PeerOrdering ordering, int threads);
std::unique_ptr<Contender> simplicialLlt(const LowerMatrix& matrix);
std::unique_ptr<Contender> dagLlt(const LowerMatrix& matrix, int threads);
std::unique_ptr<Contender> dagLdlt(const LowerMatrix& matrix, int threads);

/// Seconds, but for the last three.
struct Measurement {
  double analysis = kNotMeasured;
  double first = kNotMeasured;
  double again = kNotMeasured;
  double solve = kNotMeasured;
  double solveMany = kNotMeasured;
  /// The analysis, the first factorization and one solve, at one setting.
  double whole = kNotMeasured;
  double bytes = kNotMeasured;
  double error = kNotMeasured;
  double flops = kNotMeasured;

  /// Keeps the better of each figure.
  void improve(const Measurement& other);
};

inline constexpr int kManyVectors = 32;

/// Measures each setting in a process of its own, and returns the best of each figure. A setting is dropped after
/// its analysis if it could not beat the earlier ones even at `peakFlops` a second.
Measurement measureBest(const LowerMatrix& matrix, const std::vector<MakeContender>& settings, double peakFlops);

}  // namespace dagchol::bench
