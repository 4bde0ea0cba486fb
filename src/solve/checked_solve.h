// SPDX-License-Identifier: MPL-2.0
// What a solve does with a factor of full precision, on one machine and on several.
#pragma once

#include "solve/singular_solve.h"

namespace dagchol {

/// How much care one solve takes.
class SolveCare {
 public:
  /// A definite factor is stable, so its solves are refined only if the caller asks for a target or a report.
  SolveCare(const Eigen::DagOptions& options, bool isIndefinite, bool hasDoubtfulPivots, bool wantsReport)
      : goal{options.refinementTarget,
             isIndefinite || wantsReport || options.refinementTarget > 0 ? std::max(options.maxRefinementSteps, 0) : 0},
        m_measures(goal.mostSteps > 0 || wantsReport || hasDoubtfulPivots) {}

  /// If so, the substitution is all that there is to do.
  bool isPlain() const { return !m_measures; }

  RefinementGoal goal;

 private:
  bool m_measures;
};

/// x = A^-1 b. They may be the same columns.
template <class Scalar>
SolveResult solveChecked(const System<Scalar>& system, const DoubtfulPivots<Scalar>& doubtful, const SolveCare& care,
                         Columns<const Scalar> b, Columns<Scalar> x, SolveMemory& memory, const Executor& executor) {
  if (!doubtful.unknowns.empty()) return solveSingular(system, doubtful, care.goal, b, x, memory, executor);
  if (!care.isPlain()) return solveRefined(system, care.goal, b, x, memory, executor);
  system.solve(b, x);
  return {};
}

}  // namespace dagchol
