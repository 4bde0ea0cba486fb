// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <functional>
#include <vector>

#include "Eigen/src/DagCholesky/Options.h"

/// What must hold on every runtime. It includes no Eigen, which is then compiled once for all of them.
namespace dagchol::test {

struct RuntimeUnderTest {
  Eigen::DagRuntime runtime;
  int threads;
  /// Called around every use of the runtime, and not around the references.
  std::function<void(const std::function<void()>&)> around = [](const std::function<void()>& use) { use(); };
};

void checkSameBits(const RuntimeUnderTest& subject);
void checkChangedValues(const RuntimeUnderTest& subject);
void checkFailures(const RuntimeUnderTest& subject);
void checkProgressAndTrace(const RuntimeUnderTest& subject);
/// A solver from before the fork must work and end in the child, and so must a new one.
void checkChildOfFork(const RuntimeUnderTest& subject);

struct GridSolution {
  std::vector<double> x;
  int threads = 0;
};

/// Analyses, factorizes and solves a problem that is worth threads at every step. It asserts nothing, so any thread
/// may call it. `inTask` is called from tasks of the factorization.
GridSolution solveGrid(Eigen::DagRuntime runtime, int threads, const std::function<void()>& inTask = {});

}  // namespace dagchol::test
