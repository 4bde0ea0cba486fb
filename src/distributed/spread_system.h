// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/DistributedEngine.h"
#include "distributed/factor_check.h"
#include "distributed/pair_rotation.h"
#include "distributed/spread_plan.h"
#include "factor/equilibration.h"

namespace dagchol::distributed {

/// Why there is no factor. `cause` is null if there is one.
struct Refusal {
  Index column = kNone;
  const char* cause = nullptr;
};

/// The summed matrix, and the policy by which it is factorized.
///
/// Every factorization starts with the analysed order. A definite result is kept, and an indefinite one if it passes
/// checkFactor(). Otherwise the same is tried with a PairRotation. Only analyses are kept between calls, so no result
/// depends on earlier values.
template <class Scalar>
class SpreadSystem {
 public:
  SpreadSystem(const Communicator& ranks, Pattern whole, Form form, const Settings& settings);

  /// This and solve() are collective.
  Refusal factorize(const Settings& settings);
  /// Overwrites right-hand sides, which every rank has. `accuracy` is null on all ranks or on none.
  void solve(Columns<Scalar> x, Eigen::DagSolveReport* accuracy, const Settings& settings);

  const Pattern pattern;
  Values<Scalar> values;
  /// Of the last factorization, or of the analysis.
  Eigen::DagStatistics statistics;
  PivotSummary summary;

 private:
  Refusal attemptInOrder(const RankWorkers& workers, const Settings& settings);
  Refusal attemptInPairs(const RankWorkers& workers, const Settings& settings);
  /// Counts the doubtful pivots of the factor in order, and returns whether the others have one sign.
  bool isSemiDefinite(const RankWorkers& workers);
  Refusal check(const SpreadPlan<Scalar>& plan, const RankWorkers& workers);
  template <class Use>
  auto withSystem(const RankWorkers& workers, const Use& use);
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers);

  const Communicator& m_ranks;
  Form m_form;
  /// Those of the analysis, without the callback.
  Settings m_layout;
  SpreadPlan<Scalar> m_inOrder;
  /// Set while the factor is that of the rotated matrix.
  std::optional<PairRotation<Scalar>> m_rotation;
  /// The last analysis of a rotated matrix, and its pairs.
  std::optional<SpreadPlan<Scalar>> m_paired;
  Array<Index> m_partner;
  bool m_indefinite = false;
  Equilibration<Scalar> m_equilibration;
  RowSizes<RealOf<Scalar>> m_sizes;
  Buffer<Scalar> m_refinementMemory;
};

}  // namespace dagchol::distributed
