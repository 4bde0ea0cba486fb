// SPDX-License-Identifier: MPL-2.0
// What the tests of host programs share. It needs no Eigen, which is dear to compile.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <string>
#include <thread>

#include "Eigen/src/DagCholesky/Options.h"
#include "platform/affinity.h"
#include "runtime/executor.h"

namespace dagchol::test {

/// How a Laplacian was solved through the public class.
struct Probe {
  int threads = 0;
  std::string kernels;
  Eigen::DagOrderingMethod ordering = Eigen::DagOrderingMethod::Auto;
};

/// Also checks the solution.
Probe probe(Eigen::DagKernels kernels = Eigen::DagKernels::Auto,
            Eigen::DagOrderingMethod ordering = Eigen::DagOrderingMethod::NestedDissection, int threads = 0);

/// Returns false if `condition` is still false after so long that the test must have hung.
template <class Condition>
bool eventually(const Condition& condition) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    std::this_thread::yield();
  }
  return true;
}

/// The CPU mask of the thread that came to help with a task graph, or with a nested loop. Nothing if none came.
inline std::optional<platform::CpuList> maskOfHelper(const Executor& executor, bool nested) {
  const std::thread::id caller = std::this_thread::get_id();
  std::optional<platform::CpuList> mask;
  std::atomic<int> present{0};
  const auto meet = [&](Index /*piece*/) {
    if (std::this_thread::get_id() != caller) mask = platform::threadCpus();
    ++present;
    eventually([&] { return present == 2; });
  };
  if (nested) {
    executor.forEachNested(2, meet);
  } else {
    executor.forRanges(2, 1, [&](Index first, Index /*last*/) { meet(first); });
  }
  return mask;
}

}  // namespace dagchol::test
