// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "problems/problems.h"

namespace dagchol::bench {

/// What the measurements may use.
struct Machine {
  int threads = 1;
  /// Of all those threads together.
  double peakFlops = 0;
  /// Multiplies the repetitions. The best of each figure counts, on both sides.
  int rounds = 1;
  Scale scale = Scale::Full;

  /// How long to go on repeating something that deserves `seconds`. The small problems only show that all works.
  double budget(double seconds) const { return scale == Scale::Full ? seconds : 0; }
};

}  // namespace dagchol::bench
