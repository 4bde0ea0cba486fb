// SPDX-License-Identifier: MPL-2.0
// Modules that are compiled with other flags or against another revision include this, so it has plain types only.
#pragma once

namespace dagchol::bench {

/// A matrix and how to solve it. The arrays outlive the contender.
struct Setting {
  /// The lower triangle by columns, with sorted rows.
  int size = 0;
  const int* start = nullptr;
  const int* rows = nullptr;
  const double* values = nullptr;
  bool definite = true;
  /// As in `Problem`.
  int blockSize = 1;

  int threads = 1;
  /// The unknowns in pivot order, with each block kept together. Null: the solver finds its own.
  const int* order = nullptr;
  /// The elimination tree of the blocks in that order, where the ordering yields it. Roots have -1.
  const int* parent = nullptr;
  /// For a solver that has both a right-looking and a left-looking method.
  bool leftLooking = false;
  struct {
    /// iparm[23]: the classic factorization, or one of the two with two levels.
    int factorization = 0;
    bool findsBlocks = false;
    bool matches = false;
  } pardiso{};
  /// Turns on MUMPS's block low-rank factor, if it is above 0.
  double lowRankTolerance = 0;
};

/// A solver that holds the matrix in whatever form it likes best. Failures are thrown.
class Contender {
 public:
  virtual ~Contender() = default;
  /// Called before any other member, and again whenever the number changes.
  virtual void setThreads(int threads) = 0;
  virtual void analyze() = 0;
  /// The sum of the squared column counts, if the analysis tells. Otherwise 0.
  virtual double flops() const { return 0; }
  virtual void factorize() = 0;
  /// `b` and `x` have `count` contiguous columns.
  virtual void solve(const double* b, double* x, int count) = 0;
};

/// The caller owns the result.
using MakeContender = Contender* (*)(const Setting&);

extern "C" {
/// DagLLT or DagLDLT, with default options.
Contender* makeDagContender(const Setting& setting);
/// BlockCatamari's supernodal Cholesky. It needs an order.
Contender* makeCatamariContender(const Setting& setting);
/// MKL's PARDISO, with its own ordering.
Contender* makePardisoContender(const Setting& setting);
}
/// CHOLMOD's supernodal Cholesky. It needs an order.
Contender* makeCholmodContender(const Setting& setting);
Contender* makeMumpsContender(const Setting& setting);
/// SimplicialLLT or SimplicialLDLT, with its own ordering.
Contender* makeSimplicialContender(const Setting& setting);

}  // namespace dagchol::bench
