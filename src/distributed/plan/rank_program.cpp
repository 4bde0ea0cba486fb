// SPDX-License-Identifier: MPL-2.0
#include "distributed/plan/rank_program.h"

#include <map>

namespace dagchol::distributed {
namespace {

/// A rank submits no epoch while this many of its actions from before the last two may be open. More let it work
/// further ahead; fewer leave StarPU less to hold, and the messenger less to poll.
constexpr Index kActionsAhead = 1500;

}  // namespace

RankProgram::RankProgram(const TaskFlow& stream, const Array<int>& rankOfTask, const Array<Index>& epochEnds, int rank)
    : flow(stream), lastAction(stream.data(), kNone) {
  // The ranks that have each datum's present value, its writer first.
  Array<Array<int>> holders(flow.data());
  std::map<std::pair<Action::Kind, int>, Offset> earlier;
  Index task = 0;
  for (Index epoch = 0; epoch < sizeOf(epochEnds); ++epoch) {
    const Index oldest = sizeOf(actions) - kActionsAhead;
    awaited.push_back(oldest > 0 ? std::min(actions[oldest].epoch, std::max(epoch - 2, 0)) : 0);
    for (; task < epochEnds[epoch]; ++task) {
      const int here = rankOfTask[task];
      for (const Index datum : flow.accesses(task)) {
        Array<int>& have = holders[datum];
        if (have.empty() || std::find(have.begin(), have.end(), here) != have.end()) continue;
        const auto add = [&](Action::Kind kind, int peer) {
          actions.push_back({kind, datum, epoch, peer, earlier[{kind, peer}]++});
        };
        if (have.front() == rank) add(Action::kSend, here);
        if (here == rank) add(Action::kReceive, have.front());
        have.push_back(here);
      }
      for (const Index datum : flow.writes(task)) holders[datum].assign(1, here);
      if (here == rank) actions.push_back({Action::kRun, task, epoch, rank, 0});
    }
  }
  for (Index k = 0; k < sizeOf(actions); ++k) {
    for (const Index datum : dataOf(actions[k])) lastAction[datum] = k;
  }
}

}  // namespace dagchol::distributed
