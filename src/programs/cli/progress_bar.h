// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Options.h"
#include "support/stopwatch.h"

namespace dagchol::cli {

/// Shows long work on standard error, if that is a terminal. Ctrl-C erases it and ends the program at once.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// For DagOptions::progress; empty without a terminal.
  std::function<bool(Eigen::DagPhase, double)> callback();

 private:
  void draw(Eigen::DagPhase phase, double fraction);

  Stopwatch m_clock;
  double m_nextDraw;
};

}  // namespace dagchol::cli
