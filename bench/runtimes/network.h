// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/block_flow.h"
#include "problems/problems.h"

namespace dagchol::bench {

/// One rank runs on each machine, which has one link to a switch that is never the limit.
struct Machine {
  int workers = 1;
  double latencySeconds = 0;
  /// In each direction.
  double bytesPerSecond = 1e30;
};

struct Prediction {
  double seconds = 0;
  /// The tasks' time: on all ranks, and on the one that has most.
  double workSeconds = 0;
  double mostWorkSeconds = 0;
  double messages = 0;
  double bytes = 0;
  /// Of the rank that has most: what it sends or receives, and what it stores of L and in its ring.
  double mostLinkBytes = 0;
  double mostStoredBytes = 0;
};

/// Plays every rank's real program for a Cholesky factorization in double precision, with its priorities and its
/// window. Tasks take the cost model's time and 10 microseconds. A transfer waits for both ends, takes three latencies,
/// and occupies both links.
class NetworkSimulator {
 public:
  explicit NetworkSimulator(const LowerMatrix& matrix);

  Prediction predict(int ranks, const Machine& machine) const;
  double factorBytes() const { return static_cast<double>(m_symbolic.offset.back()) * sizeof(double); }

 private:
  SymbolicFactor m_symbolic;
  SourceOrder m_order;
};

}  // namespace dagchol::bench
