// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/shown_order.h"
#include "precision/single_factor.h"
#include "update/rank_updates.h"

namespace dagchol {

/// A factor in the solver's own precision, and how the accessors show it.
template <class Scalar>
struct ShownFactor {
  Factorizer<Scalar> factorizer;
  ShownOrder<Scalar> shown;

  const Array<Index>& order() const { return shown.order(factorizer); }
};

/// What a member needs of a factor.
enum class Need {
  /// To be that of the matrix as it is now, in full precision. It may stop at Schur variables.
  Explicit,
  /// To be of the whole matrix too.
  Whole,
  /// To have little growth too.
  Accurate,
  /// To be in nodal matrices too.
  Invertible
};

/// The factors that stand for one matrix. The main one is computed by factorize(), or else a single-precision one in
/// its place. Rank updates are kept beside it. Where a member needs what these do not give, a second factor is made at
/// the first need, in the same order.
template <class Scalar>
class Factors {
 public:
  explicit Factors(Form form) : main{Factorizer<Scalar>(form), {}}, updates(form) {}

  Factorizer<Scalar>& matrix() { return main.factorizer; }
  const Factorizer<Scalar>& matrix() const { return main.factorizer; }

  /// Ends the present factorization. Every change must begin with it.
  void invalidate();
  /// Forgets the analysis too.
  void reset();
  /// The same, but the next one starts from its ordering.
  void retire();
  void analyze(const Settings& settings);
  /// Of the values in matrix(). Rank updates are dropped.
  Outcome factorize(const Settings& settings, Changes changes);
  /// `finished` says whether the last factorization or update has succeeded.
  Outcome rankUpdate(typename RankUpdates<Scalar>::Call call, bool finished, const Settings& settings,
                     SolveMemory<Scalar>& memory);
  /// Ends a factorization that has succeeded, or has been loaded.
  void finish(const Settings& settings);

  /// Null if the second factorization fails or is cancelled. Safe to call from several threads.
  const ShownFactor<Scalar>* factorFor(Need need, const Settings& present) const;

  /// Whether the main factor is that of the matrix as it is now.
  bool mainIsExplicit() const { return !single && updates.empty(); }
  bool isIndefinite() const;
  /// Whether the second factor is sure to keep the order.
  bool orderIsFinal() const;
  /// Null without an analysis.
  const Array<Index>* order() const;
  /// The cost model's time for a factorization on one core.
  double seconds() const;
  /// Changes whenever the order may have.
  Offset orderVersion() const;
  Eigen::DagStatistics statistics() const;

  ShownFactor<Scalar> main;
  std::optional<SingleFactor<Scalar>> single;
  RankUpdates<Scalar> updates;
  /// As they were at the factorization.
  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  bool allowSingular = false;

 private:
  struct Second {
    std::mutex mutex;
    std::unique_ptr<ShownFactor<Scalar>> factor;
    bool succeeded = false;
    /// Whether the main factor has little growth, once that has been asked.
    std::optional<bool> mainIsAccurate;
  };

  void choosePrecision(const Settings& settings);
  void dropSingle();
  Settings settingsOfSecond(const Settings& present) const;
  void makeSecond(const Settings& settings) const;

  mutable Uncopied<Second> m_second;
  Offset m_ordersElsewhere = 0;
  /// Single precision has not been enough since the last analysis.
  bool m_needsDouble = false;
  bool m_updatesChangeInertia = false;
};

}  // namespace dagchol
