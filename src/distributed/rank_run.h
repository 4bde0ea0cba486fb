// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "adapters/starpu/instance.h"
#include "distributed/messenger.h"
#include "runtime/flow_executor.h"

namespace dagchol::distributed {

/// The workers of one rank, for the time of one job.
class RankWorkers {
 public:
  /// `requested` is 0 for the rank's share of its processors.
  RankWorkers(const Communicator& ranks, int requested);

  /// How many a request comes to, before StarPU's own limits.
  static int wanted(const Communicator& ranks, int requested) {
    return requested > 0 ? requested : std::max(1, ranks.processors());
  }
  int count() const { return sizeOf(m_session.workers()); }

  /// Hands a rank's program to StarPU, and returns when it has ended. Collective. After a task's exception the
  /// rank skips its other tasks but still sends and receives, so that all ranks finish; then it throws.
  void run(const RankProgram& program, FunctionRef<Bytes(Index datum)> bytesOf, Delivery delivery, FlowBody body) const;

 private:
  const Communicator& m_ranks;
  starpu::Session m_session;
};

}  // namespace dagchol::distributed
