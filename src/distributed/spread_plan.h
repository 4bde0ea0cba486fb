// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "distributed/spread_solve.h"
#include "factor/layout.h"

namespace dagchol::distributed {

/// One analysis, and this rank's part of the factor that it laid out.
template <class Scalar>
class SpreadPlan {
 public:
  /// Each rank makes the same analysis for itself. `partner` is as in PivotOrderRequest.
  SpreadPlan(const Communicator& ranks, std::shared_ptr<const Pattern> pattern, Form form, const Array<Index>* partner,
             const Settings& settings);

  /// This and the solves are collective. Returns the caller's unknown whose pivot is unusable, or kNone.
  Index factorize(const Values<Scalar>& values, const RankWorkers& workers, const Settings& settings);
  void solve(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers) { m_solve->solve(b, x, workers); }
  /// The same, with 0 in place of the inverse of the pivots at these positions.
  void solvePinned(const Array<Index>& positions, Columns<const Scalar> b, Columns<Scalar> x,
                   const RankWorkers& workers);
  void solveForward(Array<Scalar>& y, const RankWorkers& workers) { m_solve->solveForward(y, workers); }
  /// Frees L, until the next factorization.
  void release() { m_factor->release(); }

  const Array<Index>& order() const { return m_factor->nodal.symbolic.tree.order; }
  /// D, or the diagonal of L, in that order.
  const Array<Scalar>& pivots() const { return m_factor->nodal.diagonal.pivots; }

  Eigen::DagStatistics statistics;

 private:
  std::optional<SpreadFactor<Scalar>> m_factor;
  std::optional<SpreadSolve<Scalar>> m_solve;
  Offset m_digest = 0;
  Array<Eigen::DagTaskRecord> m_trace;
};

}  // namespace dagchol::distributed
