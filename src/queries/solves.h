// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "queries/on_demand_factors.h"
#include "solve/checked_solve.h"

namespace dagchol {

/// The queries that solve. Each takes the cheapest factor that gives every component in full accuracy.
///
/// They throw NoFactor or Cancelled if they need a factor on demand and cannot have it. `x` may be `b`.
template <class Scalar>
class Solves {
 public:
  Solves(Factorized<Scalar> solver, OnDemandFactors<Scalar>& onDemand, const Job& job)
      : m_solver(solver), m_onDemand(onDemand), m_job(job) {}

  SolveResult solve(Columns<const Scalar> b, Columns<Scalar> x, bool wantsReport) const;
  SolveResult solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const;
  /// Any but Sweeps::Both.
  void solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x) const;

 private:
  SolveCare careFor(const DirectFactor<Scalar>& factor, bool wantsReport) const {
    return {m_job.settings.options, factor.isIndefinite(), factor.hasDoubtfulPivots(), wantsReport};
  }
  SolveResult solveDirectly(const DirectFactor<Scalar>& factor, Columns<const Scalar> b, Columns<Scalar> x,
                            bool wantsReport) const;
  SolveResult solveStably(Columns<const Scalar> b, Columns<Scalar> x, bool wantsReport) const;
  SolveResult solveApproximately(Columns<const Scalar> b, Columns<Scalar> x) const;
  bool hasTinyComponents(Sweeps half, Columns<Scalar> x) const;

  Factorized<Scalar> m_solver;
  OnDemandFactors<Scalar>& m_onDemand;
  const Job& m_job;
};

}  // namespace dagchol
