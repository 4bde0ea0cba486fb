// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "Eigen/src/DagCholesky/Engine.h"
#include "factor/column_factor.h"
#include "factor/factorization.h"
#include "runtime/threads.h"

namespace dagchol {

/// What the caller has fixed about the order. It outlasts the analyses that pivoting may call for.
struct OrderConstraints {
  std::optional<std::vector<Index>> given;
  std::vector<Index> schur;
  bool forceNodal = false;
};

/// How rows without a usable diagonal are provided for.
struct OrderStrategy {
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  const std::vector<Index>* partner = nullptr;
  bool pivoting = false;
};

/// One analysis, and the factor that it laid out: in columns if that is very sparse, else in nodal matrices.
template <class Scalar>
class Plan {
 public:
  Plan(const Pattern& pattern, Form form, const OrderConstraints& constraints, const OrderStrategy& strategy,
       const Settings& settings, Threads& threads);

  /// The order of the factor as the caller sees it. Nodes may be computed in another that gives the same L.
  const std::vector<Index>& order() const {
    if (columns) return columns->structure.order;
    return nodal->pivoted || m_fixedOrder.empty() ? nodal->order() : m_fixedOrder;
  }
  /// The caller chose the order.
  bool isFixed() const { return m_fixed; }
  /// The cost model's time for a factorization on one core.
  double seconds() const;
  /// Brings `position` up to date with the nodal factor's order.
  void numberRows() {
    if (!position.empty() && !m_numberedByPivots && !nodal->reordered) return;
    const std::vector<Index>& unknowns = nodal->order();
    position.resize(unknowns.size());
    for (Index k = 0; k < sizeOf(unknowns); ++k) position[unknowns[k]] = k;
    m_numberedByPivots = nodal->reordered;
  }

  std::optional<ColumnFactor<Scalar>> columns;
  std::optional<NodalFactor<Scalar>> nodal;
  Workspace<Scalar> workspace;
  /// Kept from solve to solve, since fresh pages would be a fifth of the time. Concurrent solves bring their own.
  mutable Buffer<RealOf<Scalar>> solveMemory;
  mutable std::mutex solveMutex;
  /// Where each of the caller's unknowns is in the nodal factor.
  std::vector<Index> position;
  /// The fields that an analysis fills.
  Eigen::DagStatistics statistics;
  EmptyDiagonals emptyDiagonals;
  bool paired;

 private:
  bool m_fixed = false;
  bool m_numberedByPivots = false;
  std::vector<Index> m_fixedOrder;
};

}  // namespace dagchol
