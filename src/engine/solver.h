// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/factorizer.h"
#include "solve/refinement.h"

namespace dagchol {

/// Applies a finished factorization, in the caller's numbering and scale.
template <class Scalar>
class Solver {
 public:
  using Real = RealOf<Scalar>;

  Solver(const Factorizer<Scalar>& factorizer, const Settings& settings, Threads& threads)
      : m_factorizer(factorizer), m_plan(*factorizer.plan), m_settings(settings), m_threads(threads) {}

  /// Without refinement.
  void substitute(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x) const;
  /// With it, if the matrix is indefinite.
  void solve(Columns<const Scalar> b, Columns<Scalar> x) const;
  /// The factor must be nodal.
  Values<Scalar> inverse(bool withOffDiagonal) const;
  Real reciprocalCondition() const;

 private:
  std::shared_ptr<const Executor> executorFor(double seconds) const {
    return m_threads.executorFor(seconds, m_settings);
  }
  double solveSeconds(Offset vectors) const;

  const Factorizer<Scalar>& m_factorizer;
  const Plan<Scalar>& m_plan;
  const Settings& m_settings;
  Threads& m_threads;
};

}  // namespace dagchol
