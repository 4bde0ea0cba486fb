// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "bordered/bordered_matrix.h"
#include "direct/direct_factor.h"
#include "factor/outcome.h"
#include "solve/refinement.h"

namespace dagchol {

/// The kind of factor for terms that can neither be merged nor stay in product form: a pivoted L D L' of the
/// BorderedMatrix. It has no L of the sum, but answers every other query as accurately as if the terms were mild.
///
/// Its members take and give the caller's unknowns and units. It never changes, so copies of a solver share it.
template <class Scalar>
class BorderedFactor final : public Factor<Scalar> {
 public:
  /// It stops short of the Schur variables `schur`. `analysed` lends the order that the caller sees.
  BorderedFactor(const SymmetricMatrix<Scalar>& matrix, Form form, Array<Index> schur, const Factor<Scalar>& analysed,
                 const Job& job);

  /// If it has failed, no other member may be called.
  Outcome outcome() const { return m_outcome; }
  /// The matrix is singular, or some of its stiff terms follow from others, as in a ring of ties.
  bool hasDoubtfulPivots() const override { return m_inner.hasDoubtfulPivots(); }
  bool hasSchurVariables() const override { return !m_schur.empty(); }

  const Array<Index>& order() const override { return m_order; }
  Stamp stamp() const override { return m_stamp; }
  Eigen::DagStatistics statistics() const override;
  bool isIndefinite() const override { return true; }
  double solveSeconds(Offset vectors) const override { return m_inner.solveSeconds(vectors); }
  double scaleOf(Index unknown, Scalar /*diagonal*/) const override { return m_matrix.scale[unknown]; }

  // These are for a factor without Schur variables.
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  /// Refines against the bordered matrix. A residual of the sum could not see an error in a stiff term's rows.
  std::optional<SolveResult> solveAlone(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const override;
  /// The inverse on `pattern`, which it sets: that of the sum, but for the squares of the longest terms. Nothing if
  /// it would be lost by cancellation.
  std::optional<Values<Scalar>> inverse(Pattern& pattern, const Job& job) const;

  // These are for one with them, and are in condensation.cpp.
  void writeComplement(Columns<Scalar> complement) const override;
  /// Halfway, a vector has the interior's loads and then the Schur variables' rows.
  bool solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;

 private:
  /// The halves for one vector, which may stay in place.
  void condense(const Scalar* b, Scalar* halfway, const Job& job) const;
  void expand(const Scalar* halfway, Scalar* x, const Job& job) const;
  /// Calls use(y) with b in the bordered matrix's units and rows, and then takes x from y.
  void throughBorder(Columns<const Scalar> b, Columns<Scalar> x, FunctionRef<void(Columns<Scalar>)> use) const;
  SolveResult solveBordered(Columns<Scalar> y, const Job& job) const;
  /// In the bordered matrix's units: changes all of x but the Schur variables, so that it satisfies the other rows.
  /// Returns the residual.
  Array<Scalar> solveInterior(const Array<Scalar>& b, Array<Scalar>& x, const Job& job) const;
  /// Takes the columns of the bordered matrix's inverse from solves where they have been lost by cancellation.
  void mendTinyColumns(Values<Scalar>& inverse, const Job& job) const;
  Outcome judge(const Settings& settings);

  Form m_form;
  Array<Index> m_schur;
  /// The terms that touch only Schur variables. They are added to the complement, and have no multiplier.
  LowRankTerms<Scalar> m_onInterface;
  BorderedMatrix<Scalar> m_matrix;
  DirectFactor<Scalar> m_inner;
  Array<Index> m_order;
  Stamp m_stamp;
  /// The sum's positive eigenvalues, among the unknowns that are eliminated.
  Index m_positive = 0;
  Outcome m_outcome;
};

}  // namespace dagchol
