// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/task_flow.h"

namespace dagchol::distributed {

/// One rank's part of a flow: its own tasks, and the transfers that bring data to whoever names it next. Every rank
/// derives its own from the same stream, so sends and receives meet without a word between ranks.
struct RankProgram {
  struct Action {
    enum Kind { kRun, kSend, kReceive } kind;
    /// The task, or the datum.
    Index what;
    Index epoch;
    int peer;
    /// It counts the transfers from one rank to another, so it is the same at both ends.
    Offset tag;
  };

  /// A datum that no task has written yet is taken to be the same on every rank.
  RankProgram(const TaskFlow& stream, const Array<int>& rankOfTask, const Array<Index>& epochEnds, int rank);

  Span<const Index> dataOf(const Action& action) const {
    return action.kind == Action::kRun ? flow.accesses(action.what) : Span<const Index>(&action.what, &action.what + 1);
  }
  Index epochs() const { return sizeOf(awaited); }

  const TaskFlow& flow;
  Array<Action> actions;
  /// The last action that names each datum, or kNone.
  Array<Index> lastAction;
  /// For each epoch, how many of the first must have ended here before it is submitted. The earliest epoch that is open
  /// on any rank has then been submitted on all, so no rank waits for ever.
  Array<Index> awaited;
};

}  // namespace dagchol::distributed
