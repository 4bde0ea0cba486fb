// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <vector>

#include "problems/problems.h"
#include "support/stopwatch.h"

namespace dagchol::bench {

inline constexpr double kNotMeasured = std::numeric_limits<double>::infinity();
/// A virtual machine takes this long to hand free memory back to its host. Until then a huge page that another process
/// has just freed costs a thirtieth of a fresh one, which would flatter the first factorization of DagCholesky or of a
/// revision.
inline constexpr double kCoolingSeconds = 5;

template <class Work>
double secondsOf(const Work& work) {
  const Stopwatch watch;
  work();
  return watch.seconds();
}

/// The shortest time of at least `least` runs, and of as many as fit in `budget` seconds.
template <class Work>
double bestSecondsOf(const Work& work, int least, double budget) {
  double best = kNotMeasured;
  const Stopwatch watch;
  for (int run = 0; run < least || watch.seconds() < budget; ++run) best = std::min(best, secondsOf(work));
  return best;
}

/// The shortest time of each piece of work, taken in turns so that all see the same machine.
std::vector<double> inTurns(const std::vector<std::function<void()>>& works, int least, double budget);

/// The normwise backward error of a solution. Throws if it is so large that the solver must be wrong.
double checkedError(const LowerMatrix& matrix, const Eigen::VectorXd& x, const Eigen::VectorXd& b);

/// A failed run leaves a gap in its table, and makes the program end with an error.
void noteFailedRun();
int failedRuns();

/// Starts a process that does `work`, and dies with this one. Returns its id.
int startChild(const std::function<void()>& work);

/// Runs `work` in a child process and copies back the `bytes` at `result`. Returns false if the child fails.
bool runInChild(const std::function<void()>& work, void* result, std::size_t bytes);

/// The result of `work`, from a process of its own: its pages are fresh, and its threads end with it.
template <class Work>
auto inChild(const Work& work) {
  std::invoke_result_t<Work> result{};
  static_assert(std::is_trivially_copyable_v<decltype(result)>);
  return runInChild([&] { result = work(); }, &result, sizeof result) ? std::optional(result) : std::nullopt;
}

/// Bytes that the process has had resident at once since this was made, beyond what it had then.
class PeakMemory {
 public:
  PeakMemory();
  double bytes() const;

 private:
  double m_start;
};

/// Double-precision flops a second of a loop of independent fused multiply-adds on `threads` threads.
double fmaPeak(int threads);

}  // namespace dagchol::bench
