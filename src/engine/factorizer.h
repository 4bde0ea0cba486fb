// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/outcome.h"
#include "engine/plan.h"
#include "factor/pivoting/scaling.h"
#include "rank/small_pivots.h"
#include "solve/substitution.h"

namespace dagchol {

/// What is known of a finished factor.
struct Findings {
  /// It has pivots of both signs, 2x2 pivots, or complex ones.
  bool indefinite = false;
  Index twoByTwoPivots = 0;
  Index doubtfulPivots = 0;
  /// The unknowns whose pivots are zero.
  Array<Index> free;
};

/// For factorizeChanged().
struct Changes {
  /// Later calls may be partial ones.
  bool expected = false;
  /// Null, or marks the unknowns at which the values differ from those of the last call, which has succeeded.
  const Array<char>* marks = nullptr;
};

/// A matrix and its factor. It decides whether to pivot, and analyses again when that calls for another order.
///
/// A factorization tries these in turn, as far as the pivoting that is set allows them:
///  1. If the last one had to pivot and the values are close to its values: pivoting, with its scaling and its order.
///  2. The analysed order, with no pivoting. It stands if it is definite, or has little growth and no small pivot.
///  3. Pivoting, with a new scaling and, if that finds 2x2 pivots, an order that keeps them together.
///
/// Steps 2 and 3 are all that a fresh solver does. What is kept between calls only spares their work:
///
/// | Kept                        | Stale when                                                                 |
/// |-----------------------------|----------------------------------------------------------------------------|
/// | The need to pivot           | The scaling is stale, or the last call has failed                          |
/// | The scaling                 | The entries that it rests on have drifted (ScaledMatrix::reuse)            |
/// | An order made for 2x2 pivots | Step 2 is tried, far fewer pairs are left, or delays exceed their allowance |
///
/// If a member throws, the pattern and the constraints still hold, and the next factorization starts afresh.
template <class Scalar>
class Factorizer {
 public:
  using Real = RealOf<Scalar>;

  explicit Factorizer(Form wanted) : form(wanted) {}

  const Pattern& pattern() const { return *sharedPattern; }

  /// Forgets the analysis, and all that earlier factorizations found out.
  void reset();
  /// The same, but the next analysis starts from its ordering and takes over its memory.
  void retire();
  void analyze(const Settings& settings);
  Outcome factorize(const Settings& settings, Changes changes = {});

  /// In place of an analysis, and then of a factorization whose numbers have been filled in. `scale` is empty without
  /// pivoting.
  void restore(PlanOutline outline, const Settings& settings);
  void resume(Array<Real> scale, Index doubtfulPivots, const Settings& settings);

  /// Whether pivoting, where it is allowed, would not give much better entries of the inverse. Growth enters those
  /// twice, and nothing refines them.
  bool isFitToInvert(const Settings& settings) const;

  /// No pivot is taken among the Schur variables, so nothing else would notice a NaN there.
  Outcome checkSchurComplement() const;

  Eigen::DagStatistics statistics() const;
  /// Changes whenever the order of the pivots, or the pattern of L, may have.
  Offset structureVersion() const { return m_earlierStructures + (plan ? plan->reorderings : 0); }
  bool isPivoted() const { return plan->nodal && plan->nodal->pivoted; }
  /// The scaling of the factor, for each unknown, or null.
  const Real* scale() const { return isPivoted() ? m_scaled.scale.data() : nullptr; }
  /// The diagonal of an S that roughly equilibrates S A S, whether or not the factor is scaled.
  double scaleOf(Index unknown) const;
  std::shared_ptr<const Executor> executorFor(double seconds, const Settings& settings) const {
    return m_threads.executorFor(seconds, settings);
  }

  const Form form;
  std::shared_ptr<const Pattern> sharedPattern;
  Values<Scalar> values;
  OrderConstraints constraints;
  std::optional<Plan<Scalar>> plan;
  Findings findings;

 private:
  /// What the last factorization came to, if it succeeded.
  enum class Experience { Nothing, OrderSufficed, HadToPivot };

  void replan(OrderStrategy strategy, const Settings& settings);
  Index interior() const { return pattern().size() - sizeOf(constraints.schur); }
  /// Sets the findings that D shows.
  void readPivots(const Executor& executor);
  RowSizes<Real> rowSizes() const;
  Outcome failureAt(Index column) const;
  Array<SmallPivot> smallPivots(PivotSearch search, double mostMargin, const Executor& executor) const;
  template <class Visit>
  auto withPivots(const Executor& executor, const Visit& visit) const;
  bool growthIsWithin(double growth, const Executor& executor) const;

  // Without pivoting: in_order.cpp.
  bool planSuitsOrder() const;
  Index computeInOrder(const Settings& settings, const Array<char>* marks);
  Outcome neverPivot(const Settings& settings, const Array<char>* marks);
  bool orderIsHopeless(const Settings& settings);
  bool orderSuffices(const Settings& settings, const Array<char>* marks, Experience last);

  // With it: with_pivoting.cpp.
  Outcome pivot(const Settings& settings, Offset mostWidenedEntries);
  std::optional<Outcome> pivotOnTrial(const Settings& settings);
  Outcome pivotAfresh(const Settings& settings);

  mutable Uncopied<Threads> m_threads;
  Offset m_earlierStructures = 0;
  Experience m_experience = Experience::Nothing;
  bool m_keepElements = false;
  /// The order for step 2, while the plan is one for 2x2 pivots.
  LastOrder m_plainOrder;
  /// What retire() has left for the next plan without pairs, and for the next with them.
  std::optional<LastOrder> m_retired;
  std::optional<LastOrder> m_retiredPaired;
  Uncopied<std::unique_ptr<PlanMemory<Scalar>>> m_retiredMemory;
  Equilibration<Scalar> m_equilibration;
  ScaledMatrix<Scalar> m_scaled;
};

template <class Scalar>
template <class Visit>
auto Factorizer<Scalar>::withPivots(const Executor& executor, const Visit& visit) const {
  const auto forward = [&](Array<Scalar>& y) {
    if (plan->columns) return substituteForward(*plan->columns, y.data());
    y.resize(plan->nodal->symbolic.subtrees.solveRows, Scalar(0));
    substituteForward(*plan->nodal, {reinterpret_cast<Real*>(y.data()), 1}, executor);
  };
  if (plan->columns) {
    return visit(
        FactoredPivots<Scalar>{plan->columns->pivots.data(), nullptr, interior(), false, plan->order(), forward});
  }
  const Diagonal<Scalar>& diagonal = plan->nodal->diagonal;
  return visit(FactoredPivots<Scalar>{diagonal.pivots.data(), isPivoted() ? diagonal.subdiagonal.data() : nullptr,
                                      interior(), !form.withDiagonal, plan->nodal->order(), forward});
}

}  // namespace dagchol
