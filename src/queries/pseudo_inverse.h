// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "queries/on_demand_factors.h"
#include "solve/orthonormal_set.h"

namespace dagchol {

/// The queries on the Moore-Penrose inverse A^+. The members are those of Engine, and throw as those of Readings do.
///
/// A factor with zero pivots gives a generalized inverse G, which pins the free unknowns at zero. With Z an orthonormal
/// basis of the null space, A^+ = (I - Z Z^*) G (I - Y Y^*). Y spans what A's range lacks. It is Z for a Hermitian
/// matrix, and its conjugate for a complex symmetric one.
template <class Scalar>
class PseudoInverse {
 public:
  PseudoInverse(Factorized<Scalar> solver, OnDemandFactors<Scalar>& onDemand, const Job& job);

  /// `x` may be `b`.
  void solve(Columns<const Scalar> b, Columns<Scalar> x) const;
  void writeDiagonal(Scalar* diagonal) const;
  double logAbsDeterminant() const;

 private:
  Index size() const { return m_solver.matrix.size(); }
  bool hermitian() const { return m_solver.policy.form().hermitian; }
  /// x -= Z Z^* x, with the conjugate of Z if so asked.
  void project(Columns<Scalar> x, bool conjugate) const;

  Factorized<Scalar> m_solver;
  OnDemandFactors<Scalar>& m_onDemand;
  const Job& m_job;
  /// The factor with zero pivots. Null if A is not singular, and Z then has no columns.
  const DirectFactor<Scalar>* m_singular = nullptr;
  Columns<const Scalar> m_z;
  /// Z again, for projections.
  OrthonormalSet<Scalar> m_sparseZ;
};

}  // namespace dagchol
