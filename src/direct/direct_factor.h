// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/split_pairs.h"
#include "factor/factor.h"
#include "solve/checked_solve.h"
#include "support/cloned.h"

namespace dagchol {

/// What is known of a finished factor.
struct Findings {
  /// As Factor::isIndefinite().
  bool indefinite = false;
  Index twoByTwoPivots = 0;
  /// The unknowns whose pivots are little more than rounding error.
  Array<Index> doubtful;
  /// The unknowns whose pivots are zero.
  Array<Index> free;
};

/// The kind of factor that has the L and D of the matrix itself, in the solver's own precision. It alone can answer
/// every query, so the other kinds fall back on it.
///
/// With pivoting, the decomposition is that of S A S. The members take and give the caller's units.
template <class Scalar>
class DirectFactor final : public Factor<Scalar> {
 public:
  using Real = RealOf<Scalar>;

  const Array<Index>& order() const override { return split.pairs.empty() ? decomposition->order() : split.order; }
  Stamp stamp() const override { return split.pairs.empty() ? decomposition->stamp() : split.stamp; }
  Eigen::DagStatistics statistics() const override;
  bool isIndefinite() const override { return findings.indefinite; }
  bool hasSchurVariables() const override { return problem().interior() < problem().size(); }
  bool hasDoubtfulPivots() const override { return !findings.doubtful.empty(); }
  double solveSeconds(Offset vectors) const override { return decomposition->solveSeconds(vectors); }
  /// It takes any number of columns.
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override {
    decomposition->solve({Sweeps::Both, scaleOrNull()}, b, x, job);
  }
  double scaleOf(Index unknown, Scalar diagonal) const override;
  void writeComplement(Columns<Scalar> complement) const override;
  bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const override;
  /// It takes Sweeps::Lower and Sweeps::Upper too. With Schur variables the halves stop short of them.
  bool solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;

  const Problem& problem() const { return decomposition->problem(); }
  const Real* scaleOrNull() const { return scale.empty() ? nullptr : scale.data(); }

  /// Turns the pivots of the decomposition, in its order, into those that the caller sees.
  void showPivots(PivotArrays<Scalar>& pivots) const;
  /// As substitute(), but checked and refined against `matrix`, which it is the factor of.
  SolveResult solve(const MatrixOperator<Scalar>& matrix, const SolveCare& care, Columns<const Scalar> b,
                    Columns<Scalar> x, const Job& job) const;
  /// A^-1 on the pattern.
  Values<Scalar> inverse(bool withOffDiagonal, const Job& job) const;
  /// Whether that would lose many digits. It has the square of the growth, which pivoting bounds by the inverse of
  /// its threshold.
  bool spoilsInverse(const Job& job) const;

  /// Whether the D that the caller sees is diagonal.
  bool isTriangular() const { return findings.twoByTwoPivots == sizeOf(split.pairs); }
  /// `lower` has room for Decomposition::entriesOfL(). Unless `withPattern`, it has the pattern already.
  void writeL(bool withPattern, SparseArrays<Scalar> lower, const Job& job) const;

  Cloned<Decomposition<Scalar>> decomposition;
  /// With pivoting, the diagonal of S by unknowns. Otherwise it is empty.
  Array<Real> scale;
  /// For an indefinite factor without pivoting, the RowSizes of A. Otherwise it is empty.
  Array<Real> rowSizes;
  Findings findings;
  SplitPairs<Scalar> split;
};

}  // namespace dagchol
