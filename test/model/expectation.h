// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "model/truth.h"

namespace dagchol::model {

/// What the model knows of a solver beside its matrix.
struct Setup {
  bool withDiagonal = false;
  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  std::optional<bool> allowSingular;
};

/// What a factorization of some matrix must come to.
enum class Verdict {
  /// It succeeds, and is as accurate as the condition allows.
  Accurate,
  Fails,
  /// The matrix has one null vector. A factorization that succeeds must say so.
  Singular,
  /// Nothing is promised. The model counts these.
  Unknown
};

/// What the queries must give after one factorization or update.
class Expectation {
 public:
  Expectation(const Truth& truth, const Species& species, const Setup& setup, std::vector<int> schurVariables);

  std::vector<int> schur;
  std::vector<int> interior;
  Reference whole;
  /// Of the unknowns that are eliminated.
  Reference eliminated;
  Verdict ofWhole;
  Verdict ofEliminated;

  Setup setup;
  Grid stored;
  std::optional<Grid> nullVector;
  /// No entry beside the diagonal is positive, so even the tiniest entry of the inverse is well determined.
  bool isMonotone = false;
  /// Its diagonal has zeros or tiny entries, so the units in which the solver factorizes may be far from the model's.
  bool mayHideGrowth = false;
};

}  // namespace dagchol::model
