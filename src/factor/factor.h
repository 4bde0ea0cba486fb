// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "factor/job.h"
#include "factor/layout.h"
#include "solve/refinement.h"

namespace dagchol {

/// Whatever stands in for the inverse of the solver's matrix. The engine knows every kind of factor by this interface.
///
/// A kind must offer substitute(), which refinement makes accurate. The queries after it are optional: where one
/// returns false or nothing, the engine asks a direct factor instead, which it makes on demand.
///
/// The first three members hold from the analysis on. The others need a factorization that has succeeded, and may be
/// called from many threads at once.
template <class Scalar>
class Factor {
 public:
  virtual ~Factor() = default;

  /// The unknowns in the order that the caller sees.
  virtual const Array<Index>& order() const = 0;
  virtual Stamp stamp() const = 0;
  virtual Eigen::DagStatistics statistics() const = 0;

  /// Whether it has pivots of both signs, 2x2 pivots, or complex ones.
  virtual bool isIndefinite() const = 0;
  /// Whether it stops short of Schur variables. It then offers only solveHalf() and writeComplement().
  virtual bool hasSchurVariables() const { return false; }
  /// Whether a pivot is little more than rounding error.
  virtual bool hasDoubtfulPivots() const { return false; }
  /// The cost model's time for a substitution on one core.
  virtual double solveSeconds(Offset vectors) const = 0;
  /// x = A^-1 b as well as it can, for at most Vectors::kMostWidth columns. They may be the same.
  virtual void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const = 0;
  /// An Approach for refinement, where `system` has this factor.
  virtual int approach(const System<Scalar>& system, double /*target*/, Columns<const Scalar> b, Columns<Scalar> x,
                       const Job& /*job*/) const {
    return system.solve(b, x), 0;
  }
  /// In rounding units: the backward error that needs no refinement by default. 0 leaves that to the refinement.
  virtual double errorLeftAlone() const { return 0; }
  /// The diagonal of an S that roughly equilibrates S A S. `diagonal` is A's entry there.
  virtual double scaleOf(Index unknown, Scalar diagonal) const = 0;

  /// A solve that it checks and refines itself, because a residual of the solver's matrix would not see its errors.
  virtual std::optional<SolveResult> solveAlone(Columns<const Scalar> /*b*/, Columns<Scalar> /*x*/,
                                                const Job& /*job*/) const {
    return std::nullopt;
  }
  /// Both triangles of the Schur complement, if it has Schur variables.
  virtual void writeComplement(Columns<Scalar> /*complement*/) const {}
  virtual bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const = 0;
  /// Sweeps::Forward or Sweeps::Backward, which together are a solve. They may be the same columns.
  virtual bool solveHalf(Sweeps /*half*/, Columns<const Scalar> /*b*/, Columns<Scalar> /*x*/,
                         const Job& /*job*/) const {
    return false;
  }
  /// Whether the halves are those of the L and D of A in order(). Otherwise they only go with each other.
  virtual bool halvesGoWithL() const { return true; }
  /// Whether a direct factor would give the halves with far more digits.
  virtual bool hasRoughHalves() const { return false; }
  /// The diagonal of A^-1, with NaN for the entries that it leaves to solves. It is asked for only if no direct factor
  /// would do.
  virtual bool estimateInverseDiagonal(Scalar* /*diagonal*/, const Job& /*job*/) const { return false; }
};

/// Calls use(system) with a factor as the approximate inverse of a matrix.
template <class Scalar, class Use>
auto withSystem(const MatrixOperator<Scalar>& matrix, const Factor<Scalar>& factor, const Job& job, const Use& use) {
  const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) { factor.substitute(b, x, job); };
  const auto scaleOf = [&](Index unknown) { return factor.scaleOf(unknown, matrix.values.diagonal[unknown]); };
  return use(System<Scalar>{matrix, solve, scaleOf});
}

/// solveRefined() by the factor's own Approach.
template <class Scalar>
SolveResult refineWith(const Factor<Scalar>& factor, const System<Scalar>& system, RefinementGoal goal,
                       Columns<const Scalar> b, Columns<Scalar> x, const Job& job) {
  const auto approach = [&](double target, Columns<const Scalar> from, Columns<Scalar> to) {
    return factor.approach(system, target, from, to, job);
  };
  return solveRefined<Scalar>(system, approach, goal, b, x, job.memory, *job.executorFor(factor.solveSeconds(b.count)));
}

}  // namespace dagchol
