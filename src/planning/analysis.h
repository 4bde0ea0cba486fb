// SPDX-License-Identifier: MPL-2.0
// The steps of an analysis, on one machine and on several.
#pragma once

#include "factor/job.h"
#include "factor/layout.h"
#include "factor/monitor.h"

namespace dagchol {

/// How rows without a usable diagonal are provided for, and where the order comes from.
struct OrderStrategy {
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  /// As in PivotOrderRequest.
  const Array<Index>* partner = nullptr;
  /// The factor must have room for threshold pivoting.
  bool pivoting = false;
  /// The order to start from, or null.
  const LastOrder* last = nullptr;
};

/// Orders a problem, and reports the progress and the time until the caller has laid out a factor.
class Analysis {
 public:
  /// `flopCost` is kFlopCost of the scalar.
  Analysis(const Problem& problem, const OrderStrategy& strategy, double flopCost, const Job& job);

  ForkJoin loops() const { return ForkJoin(*m_executor); }
  /// The nodes and the blocks, for strips of 2^shift rows.
  SymbolicFactor partition(int shift, SubtreeKinds subtrees) const;
  /// Returns the seconds that it all took.
  double finish();

  PivotOrder order;
  /// Of its prediction, it has what the order decides.
  Layout layout;

 private:
  const Eigen::DagOptions& m_options;
  Stopwatch m_watch;
  Progress m_progress;
  std::shared_ptr<const Executor> m_executor;
};

}  // namespace dagchol
