// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/DistributedEngine.h"
#include "distributed/pair_rotation.h"
#include "distributed/spread_plan.h"
#include "scaling/equilibration.h"
#include "solve/checked_solve.h"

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
  /// Overwrites right-hand sides, which every rank has. All ranks want a report, or none does.
  SolveResult solve(Columns<Scalar> x, bool wantsReport, const Settings& settings);

  const Pattern& pattern() const { return *m_pattern; }
  Values<Scalar> values;
  /// Of the last factorization, or of the analysis.
  Eigen::DagStatistics statistics;
  PivotSummary summary;

 private:
  Refusal attemptInOrder(const RankWorkers& workers, const Settings& settings);
  Refusal attemptInPairs(const RankWorkers& workers, const Settings& settings);
  /// Finds the doubtful pivots of the factor in order, and returns whether the others have one sign.
  bool isSemiDefinite(const RankWorkers& workers);
  Refusal check(const SpreadPlan<Scalar>& plan, const RankWorkers& workers);
  template <class Use>
  auto withSystem(const RankWorkers& workers, const Use& use);
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers);

  const Communicator& m_ranks;
  std::shared_ptr<const Pattern> m_pattern;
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
  /// The positions of the doubtful pivots of a semi-definite factor.
  Array<Index> m_doubtful;
  RowSizes<RealOf<Scalar>> m_sizes;
  /// What m_sizes shows for an indefinite matrix.
  Array<RealOf<Scalar>> m_measuredSizes;
  SolveMemory m_memory;
};

}  // namespace dagchol::distributed
