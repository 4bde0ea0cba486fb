// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <limits>
#include <string>

namespace dagchol::platform {

/// What Linux's control groups, of version 1 or 2, allow this process. Infinity stands for no limit.
struct CgroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  /// Processor time for each unit of real time.
  double cpus = std::numeric_limits<double>::infinity();
};

/// The tightest limits from the process's groups up to their roots. `root` is put in front of /proc and /sys.
CgroupLimits cgroupLimits(const std::string& root = "");

}  // namespace dagchol::platform
