// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/monitor.h"
#include "factor/nodal/tasks/factorization.h"
#include "runtime/executor.h"

namespace dagchol {

/// A request with what the options and the values add to it.
struct NodalRequest : FactorizeRequest {
  double pivotThreshold = 0;
  Offset memoryLimit = 0;
  /// Treat subnormal numbers as zero.
  bool flush = false;
};

struct FactorizeResult {
  /// The caller's unknown at which it failed, or kNone.
  Index failedColumn = kNone;
  Index nodesComputed = 0;
};

/// Computes `factor` from `values` on the block DAG.
template <class Scalar>
FactorizeResult factorize(NodalFactor<Scalar>& factor, const Values<Scalar>& values, Workspace<Scalar>& workspace,
                          const NodalRequest& request, const Executor& executor, Monitor& monitor);

/// Whether the diagonal is so far from underflow that no subnormal number in the factor can matter.
template <class Scalar>
bool mayFlush(const Values<Scalar>& values, const Executor& executor);

}  // namespace dagchol
