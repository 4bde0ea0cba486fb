// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/factorization.h"
#include "factor/monitor.h"
#include "runtime/executor.h"

namespace dagchol {

struct FactorizeRequest {
  bool pivoting = false;
  double pivotThreshold = 0;
  bool allowSingular = false;
  /// A column with no larger entry is dropped, and its pivot is zero.
  double negligible = 0;
  Offset memoryLimit = 0;
  /// The factorization throws TooManyDelays rather than store more than these in widened nodes.
  Offset mostWidenedEntries = INT64_MAX;
  /// Treat subnormal numbers as zero.
  bool flush = false;
  /// Keep the subtrees' elements, which a later partial factorization would otherwise have to compute again.
  bool keepElements = false;
  /// Marks the caller's unknowns that a changed value touches, if the factor holds a result without pivoting that is
  /// right for all the others. Null for a whole factorization.
  const Array<char>* changed = nullptr;
};

struct FactorizeResult {
  /// The caller's unknown at which it failed, or kNone.
  Index failedColumn = kNone;
  Index nodesComputed = 0;
};

/// Computes `factor` from `values` on the block DAG.
template <class Scalar>
FactorizeResult factorize(NodalFactor<Scalar>& factor, const Values<Scalar>& values, Workspace<Scalar>& workspace,
                          const FactorizeRequest& request, const Executor& executor, Monitor& monitor);

/// Whether the diagonal is so far from underflow that no subnormal number in the factor can matter.
template <class Scalar>
bool mayFlush(const Values<Scalar>& values, const Executor& executor);

}  // namespace dagchol
