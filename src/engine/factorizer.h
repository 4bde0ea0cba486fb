// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/plan.h"
#include "factor/factorize.h"
#include "factor/pivoting/scaling.h"
#include "solve/refinement.h"

namespace dagchol {

/// A matrix and its factor. It decides whether to pivot, and analyses again when that calls for another order.
///
/// If a member throws, the pattern and the constraints still hold, and the next factorization starts afresh.
template <class Scalar>
class Factorizer {
 public:
  Factorizer(Form wanted, Threads& threads) : form(wanted), m_threads(threads) {}

  /// Forgets all that earlier factorizations found out.
  void reset();
  void analyze(const Settings& settings);

  /// Factorizes `values`. `changed` is null, or marks the unknowns at which they differ from those of the last call,
  /// which must have succeeded. Returns the unknown at which it failed, or kNone.
  Index factorize(const Settings& settings, const std::vector<char>* changed, bool expectChanges);

  /// Whether pivoting, where it is allowed, would not give much better entries of the inverse. Growth enters those
  /// twice, and nothing refines them.
  bool isFitToInvert(const Settings& settings) const;

  /// The scaling of the factor, for each unknown, or null.
  const RealOf<Scalar>* scale() const { return statistics.pivoted ? m_scaled.scale.data() : nullptr; }

  /// The first column of `values` that has a NaN or an infinity, or kNone.
  Index firstNonFinite() const;

  /// The 1-norm of the matrix, computed at its first use. Safe to call from several threads.
  double norm() const {
    if (m_norm < 0) m_norm = oneNorm(pattern, values);
    return m_norm;
  }

  const Form form;
  Pattern pattern;
  Values<Scalar> values;
  OrderConstraints constraints;
  std::optional<Plan<Scalar>> plan;
  Eigen::DagStatistics statistics;
  /// The factor has pivots of both signs, 2x2 pivots, or complex ones.
  bool indefinite = false;
  Offset structureVersion = 0;

 private:
  void replan(const OrderStrategy& strategy, const Settings& settings);
  Index attempt(const Values<Scalar>& numbers, FactorizeRequest request, const Settings& settings);
  Index factorizeInOrder(const Settings& settings, const std::vector<char>* changed);
  bool isWorthAnAttempt() const;
  bool canKeep(const Settings& settings);
  bool growthIsWithin(double growth, const Settings& settings) const;
  Index factorizeWithPivoting(const Settings& settings);
  void match(const Settings& settings);

  Threads& m_threads;
  mutable std::atomic<double> m_norm{-1};
  ScaledMatrix<Scalar> m_scaled;
  std::vector<Eigen::DagTaskRecord> m_trace;
  /// An attempt without pivoting has failed since the last analysis.
  bool m_mustPivot = false;
  bool m_keepElements = false;
  bool m_flushed = false;
  /// The scaling from the last matching, a digest of the values that it was made for, and their delays.
  std::vector<double> m_matchedScale;
  std::size_t m_matchedDigest = 0;
  Offset m_matchedDelays = 0;
};

}  // namespace dagchol
