// SPDX-License-Identifier: MPL-2.0
#include "runtime/fused_flow.h"

namespace dagchol {
namespace {

/// A task grows to this, divided by the threads, or to the second. Longer hides more of the runtime's cost; shorter
/// ties fewer unrelated tasks together, which matters more as there are more threads to feed.
constexpr double kSecondsOnOneThread = 4e-4;
constexpr double kShortestSeconds = 4e-5;

}  // namespace

FusedFlow::FusedFlow(const TaskFlow& fine, FunctionRef<double(Index task)> secondsOf, int threads) : flow(fine.data()) {
  const double longest = std::max(kShortestSeconds, kSecondsOnOneThread / threads);
  double seconds = 0;
  for (Index task = 0; task < fine.tasks(); ++task) {
    const double own = secondsOf(task);
    seconds += own;
    if (task > 0 && seconds <= longest) continue;
    start.push_back(task);
    seconds = own;
  }
  start.push_back(fine.tasks());

  for (Index fused = 0; fused + 1 < sizeOf(start); ++fused) {
    const Index end = start[fused + 1];
    const auto isShared = [&](Index datum) { return flow.lastUser(datum) != kNone || fine.lastUser(datum) >= end; };
    bool urgent = false;
    for (Index task = start[fused]; task < end; ++task) urgent |= fine.isUrgent(task);
    flow.add(urgent);
    for (Index task = start[fused]; task < end; ++task) {
      for (const Index datum : fine.writes(task)) {
        if (isShared(datum)) flow.write(datum);
      }
    }
    for (Index task = start[fused]; task < end; ++task) {
      for (const Index datum : fine.reads(task)) {
        if (isShared(datum)) flow.read(datum);
      }
    }
  }
}

}  // namespace dagchol
