// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <unistd.h>

#include <fstream>

namespace dagchol::test {

/// What Linux counts for this process, in bytes.
struct MemoryInUse {
  MemoryInUse() {
    double files = 0;
    std::ifstream("/proc/self/statm") >> mapped >> resident >> files;
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
    mapped *= page;
    resident = (resident - files) * page;
  }

  double mapped = 0;
  /// Without the pages of files, such as code.
  double resident = 0;
};

}  // namespace dagchol::test
