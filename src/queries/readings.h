// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "queries/on_demand_factors.h"

namespace dagchol {

/// The queries that read a factor, or the inverse through one. The members are those of Engine.
///
/// They throw NoFactor or Cancelled if they need a factor on demand and cannot have it, and have then written nothing.
template <class Scalar>
class Readings {
 public:
  Readings(Factorized<Scalar> solver, OnDemandFactors<Scalar>& onDemand, const Job& job)
      : m_solver(solver), m_onDemand(onDemand), m_job(job) {}

  const DirectFactor<Scalar>& shownFactor() const { return m_onDemand.shown(Extent::WholeMatrix, m_solver, m_job); }
  void pivots(PivotUse use, PivotArrays<Scalar>& arrays) const;
  const Failure* lowerFactor(SparseSink<Scalar> sink, Stamp& stamp) const;
  void schurComplement(Columns<Scalar> complement) const;

  const Failure* selectedInverse(SparseSink<Scalar> sink) const;
  void inverseDiagonal(Scalar* diagonal) const;
  void inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const;
  void inverseProduct(const SparseColumns<Scalar>& w, Columns<Scalar> product) const;
  RealOf<Scalar> reciprocalCondition() const;
  void nullSpace(Columns<Scalar> basis) const;

 private:
  /// Calls take(j, x) with the solution for column j of `b`, for each j.
  void solveForEach(const SparseColumns<Scalar>& b, FunctionRef<void(Index, const Scalar*)> take) const;
  const DirectFactor<Scalar>& invertible() const {
    return m_onDemand.stable(Extent::WholeMatrix, Unrefined::Inverse, m_solver, m_job);
  }

  Factorized<Scalar> m_solver;
  OnDemandFactors<Scalar>& m_onDemand;
  const Job& m_job;
};

}  // namespace dagchol
