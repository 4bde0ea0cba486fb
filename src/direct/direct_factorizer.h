// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factor.h"
#include "factor/factorizer.h"
#include "planning/analysis.h"
#include "rank/acceptance.h"
#include "scaling/scaling.h"

namespace dagchol {

/// Makes a DirectFactor. It decides whether to pivot, and analyses again when that calls for another order.
///
/// A factorization tries these in turn, as far as the pivoting that is set allows them:
///  1. If the last one had to pivot and the values are close to its values: pivoting, with its scaling and its order.
///  2. The analysed order, with no pivoting. It stands if it is definite, or has little growth and no small pivot.
///  3. Pivoting, with a new scaling. If that finds 2x2 pivots, it takes an order that keeps them together, unless the
///     order of step 2 was worth a try and delays little.
///
/// Steps 2 and 3 are all that a fresh solver does. What is kept between calls only spares their work:
///
/// | Kept                         | Stale when                                                                  |
/// |------------------------------|-----------------------------------------------------------------------------|
/// | The need to pivot            | The scaling is stale, or the last call has failed                           |
/// | The scaling                  | The entries that it rests on have drifted (ScaledMatrix::reuse)             |
/// | An order made for 2x2 pivots | Step 2 is tried, far fewer pairs are left, or delays exceed their allowance |
template <class Scalar>
class DirectFactorizer final : public Factorizer<Scalar> {
  using Real = RealOf<Scalar>;

 public:
  explicit DirectFactorizer(Problem problem, Inheritance inherited = {}, ScalingStart start = ScalingStart::Diagonal)
      : m_problem(std::move(problem)), m_inherited(std::move(inherited)), m_scalingStart(start) {}
  std::unique_ptr<Factorizer<Scalar>> clone() const override { return std::make_unique<DirectFactorizer>(*this); }

  const Problem& problem() const override { return m_problem; }
  const DirectFactor<Scalar>* factor() const override { return m_factor.decomposition ? &m_factor : nullptr; }
  double seconds() const override { return factor() ? m_factor.decomposition->factorizationSeconds() : 0; }

  void analyze(const Job& job) override;
  Outcome factorize(const Values<Scalar>& values, Changes changes, const Job& job) override;
  Inheritance retire() override;
  /// After a factorization that has succeeded. This factorizer is of no use afterwards.
  DirectFactor<Scalar> releaseFactor() { return std::move(m_factor); }

  Outline outline() const override { return m_factor.decomposition->outline(); }
  void restore(Outline outline, const Job& job) override;
  void write(FrameWriter& out) const override;
  void read(FrameReader& in, const Values<Scalar>& values, const Job& job) override;

 private:
  /// What the last factorization came to, if it succeeded.
  enum class Experience { Nothing, OrderSufficed, HadToPivot };
  /// How step 2 has gone.
  enum class Attempt { NotMade, Unstable, Stands };

  const Pattern& pattern() const { return *m_problem.pattern; }
  /// These two need an analysis.
  Decomposition<Scalar>& decomposition() const { return *m_factor.decomposition; }
  const OrderOrigin& origin() const { return decomposition().layout.origin; }

  void replan(OrderStrategy strategy, const Job& job);
  Outcome decide(const Values<Scalar>& values, const Array<char>* marks, const Job& job);
  /// Starts the findings afresh, from what D shows.
  void readPivots(const Executor& executor);
  /// Sets the row sizes of an indefinite factor without pivoting.
  void measureRows(const Values<Scalar>& values, const Executor& executor);
  PivotFindings examine(const Values<Scalar>& values, PivotSearch search, const Executor& executor) const;
  void setDoubtful(const Array<Index>& positions);
  void show(const Settings& settings);

  // Without pivoting: in_order.cpp.
  bool analysisSuitsOrder() const;
  Index computeInOrder(const Values<Scalar>& values, const Array<char>* marks, const Job& job);
  Outcome neverPivot(const Values<Scalar>& values, const Array<char>* marks, const Job& job);
  bool orderIsHopeless(const Values<Scalar>& values, const Job& job);
  Attempt tryInOrder(const Values<Scalar>& values, const Array<char>* marks, Experience last, const Job& job);

  // With it: with_pivoting.cpp.
  Outcome pivot(Offset mostWidenedEntries, const Job& job);
  Outcome keepZeroPivots(const Executor& executor);
  /// Makes these pivots one rounding unit, with zeros beneath them.
  void makeRoundingErrors(const Array<Index>& positions, const Executor& executor);
  /// Nothing if the delays exceed their allowance.
  std::optional<Outcome> pivotWithFewDelays(const Job& job);
  /// The same, with a scaling or an order that was made for other values.
  std::optional<Outcome> pivotOnTrial(const Job& job);
  Outcome pivotAfresh(const Values<Scalar>& values, Attempt attempt, const Job& job);

  Problem m_problem;
  DirectFactor<Scalar> m_factor;
  /// For the first analyses, with and without pairs.
  Inheritance m_inherited;
  ScalingStart m_scalingStart;
  Experience m_experience = Experience::Nothing;
  bool m_keepElements = false;
  /// What delays took in the last factorization with pivoting. Unset if that has not ended, or has failed its trial.
  std::optional<Offset> m_widenedEntries;
  /// The pivots that it judged to be only rounding error.
  Index m_zeroPivots = 0;
  /// The order for step 2, while the analysis is one for 2x2 pivots.
  LastOrder m_plainOrder;
  Equilibration<Scalar> m_equilibration;
  ScaledMatrix<Scalar> m_scaled;
};

}  // namespace dagchol
