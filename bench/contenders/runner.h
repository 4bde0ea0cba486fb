// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Core>
#include <optional>

#include "contenders/contender.h"
#include "measure.h"

namespace dagchol::bench {

inline constexpr int kManyVectors = 32;

/// Seconds, but for the last three.
struct Measurement {
  double analysis = kNotMeasured;
  double first = kNotMeasured;
  /// The analysis, the first factorization and one solve, at one setting.
  double whole = kNotMeasured;
  double again = kNotMeasured;
  double solve = kNotMeasured;
  double solveTwo = kNotMeasured;
  double solveMany = kNotMeasured;
  double bytes = kNotMeasured;
  double error = kNotMeasured;
  double flops = kNotMeasured;

  /// Keeps the better of each figure.
  void improve(const Measurement& other);
};

using Figure = double Measurement::*;

/// A contender in a process of its own, so that its pages are fresh and its memory can be told from the others'. The
/// process is stopped between requests, or its idle threads would spin while another contender is timed.
class Runner {
 public:
  /// `b` has `kManyVectors` columns.
  Runner(MakeContender make, const Setting& setting, const LowerMatrix& matrix, const Eigen::MatrixXd& b);
  ~Runner();
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// The first request is for `whole`. Later ones, for `again` or a solve, give the best of as many runs as fit in
  /// `budget` seconds. The answer of each kind of solve is checked. Gives nothing once the contender has failed.
  std::optional<Measurement> measure(Figure figure, int threads, double budget);
  bool hasFailed() const { return m_socket < 0; }

 private:
  int m_socket = -1;
  int m_process = -1;
};

}  // namespace dagchol::bench
