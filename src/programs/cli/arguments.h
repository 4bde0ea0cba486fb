// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "Eigen/src/DagCholesky/Options.h"

namespace dagchol::cli {

enum class Method { Auto, Llt, Ldlt };

/// The command line. A path that was not given is empty.
struct Arguments {
  std::string matrix;
  std::string rhs;
  std::string variable;
  std::string rhsVariable;
  std::string output;
  std::string trace;
  std::string report;
  std::string saveFactor;
  std::string loadFactor;
  Method method = Method::Auto;
  Eigen::DagOrderingMethod ordering = Eigen::DagOrderingMethod::Auto;
  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  Eigen::DagRuntime runtime = Eigen::DagRuntime::Tbb;
  int threads = 0;
  bool allowSingular = false;
  bool mixedPrecision = false;
  bool lowRank = false;
  double lowRankTolerance = 0;
  bool compare = false;
  bool json = false;
  bool help = false;
  bool version = false;

  /// What a message about the system names.
  const std::string& subject() const { return matrix.empty() ? loadFactor : matrix; }
};

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws UsageError.
Arguments parseArguments(const std::vector<std::string>& words);

const char* usage();

/// As --ordering takes it.
const char* nameOf(Eigen::DagOrderingMethod method);

}  // namespace dagchol::cli
