// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "Eigen/src/DagCholesky/Engine.h"
#include "factor/column_factor.h"
#include "factor/factorize.h"
#include "runtime/threads.h"
#include "support/uncopied.h"

namespace dagchol {

/// What the caller has fixed about the order. It outlasts the analyses that pivoting may call for.
struct OrderConstraints {
  std::optional<Array<Index>> given;
  Array<Index> schur;
  bool forceNodal = false;
};

/// What an analysis leaves for that of a pattern which may be close to its own.
struct LastOrder {
  std::shared_ptr<const Pattern> pattern;
  /// Its nodes; or null, and then its order.
  std::shared_ptr<const SymbolicFactor> symbolic;
  Array<Index> order;
  OrderHistory history;
};

/// The memory of a plan, which its successor need not fault in again.
template <class Scalar>
struct PlanMemory {
  Buffer<RealOf<Scalar>> entries;
  Workspace<Scalar> workspace;
};

/// How rows without a usable diagonal are provided for.
struct OrderStrategy {
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  const Array<Index>* partner = nullptr;
  bool pivoting = false;
  /// The order to start from, or null.
  const LastOrder* last = nullptr;
};

/// What an analysis has decided, apart from any machine's strips and blocks.
struct PlanOutline {
  bool inColumns = false;
  /// Its order, nodes and rows. In a factor in columns each column is a node.
  AssemblyTree tree;
  /// The elimination tree of that order. Only a plan that is to be made in columns needs more than its counts.
  EliminationTree columns;
  /// The caller's order, if the nodes are in another.
  Array<Index> shownOrder;
  bool fixed = false;
  Eigen::DagOrderingMethod method = Eigen::DagOrderingMethod::Auto;
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  Index pairs = 0;
  /// With these, the same kernels give the same bits.
  Eigen::DagKernels kernels = Eigen::DagKernels::Auto;
  Index blockSize = 0;
};

/// One analysis, and the factor that it laid out: in columns if that is very sparse, else in nodal matrices. A copy
/// shares the analysis.
template <class Scalar>
class Plan {
 public:
  Plan(const Pattern& pattern, Form form, const OrderConstraints& constraints, const OrderStrategy& strategy,
       const Settings& settings, Threads& threads);

  /// `outline` must be valid for the pattern.
  Plan(const Pattern& pattern, Form form, PlanOutline outline, const Settings& settings, Threads& threads);

  /// It has no pattern yet. With `withNodes` it keeps the whole analysis alive, and is quicker to start from.
  LastOrder lastOrder(bool withNodes) const;
  /// This plan is of no use afterwards.
  std::unique_ptr<PlanMemory<Scalar>> giveMemory();
  void takeMemory(std::unique_ptr<PlanMemory<Scalar>> memory);

  PlanOutline outline() const;
  /// Takes note of a factor that has been filled in from outside.
  void adoptFactor();

  /// Computes the factor once, as asked. Returns the unknown at which that failed, or kNone.
  Index factorize(const Values<Scalar>& values, FactorizeRequest request, const Settings& settings, Threads& threads);

  /// The order of the factor as the caller sees it. Nodes may be computed in another that gives the same L.
  const Array<Index>& order() const { return nodal && nodal->pivoted ? nodal->order() : analysedOrder(); }
  const Array<Index>& analysedOrder() const {
    if (columns) return columns->structure.order;
    return m_fixedOrder.empty() ? nodal->symbolic.tree.order : m_fixedOrder;
  }
  /// The caller chose the order.
  bool isFixed() const { return m_fixed; }
  /// The cost model's time for a factorization on one core.
  double seconds() const;
  Offset storedEntries() const { return m_statistics.storedEntries; }
  /// What the analysis predicted and the last factorization did.
  Eigen::DagStatistics statistics() const;

  std::optional<ColumnFactor<Scalar>> columns;
  std::optional<NodalFactor<Scalar>> nodal;
  /// Where each of the caller's unknowns is in the nodal factor.
  Array<Index> position;
  EmptyDiagonals emptyDiagonals;
  /// The pairs that the order keeps together.
  Index pairs = 0;
  /// False if the entries of L in the statistics come from a stream, so that nothing may be sized by them.
  bool countsAreTrusted = true;
  /// Counts the factorizations that may have changed the order of the pivots or the pattern of L.
  Offset reorderings = 0;

 private:
  void predict(const Pattern& pattern, const EliminationTree& tree, Eigen::DagOrderingMethod method);
  Index factorizeColumns(const Values<Scalar>& values, const FactorizeRequest& request, bool trace, Progress& progress);
  Index factorizeNodes(const Values<Scalar>& values, const FactorizeRequest& request, bool trace, Progress& progress,
                       const Executor& executor);
  /// Brings `position` up to date with the nodal factor's order.
  void numberRows();

  Eigen::DagStatistics m_predicted;
  Eigen::DagStatistics m_statistics;
  Array<Eigen::DagTaskRecord> m_trace;
  OrderHistory m_history;
  Uncopied<std::unique_ptr<PlanMemory<Scalar>>> m_memory;
  /// If the factor is a finished one without pivoting, which a partial factorization can build on: whether it flushed
  /// subnormal numbers.
  std::optional<bool> m_inOrderFlushed;
  Eigen::DagKernels m_kernels;
  bool m_fixed = false;
  bool m_numberedByPivots = false;
  Array<Index> m_fixedOrder;
};

}  // namespace dagchol
