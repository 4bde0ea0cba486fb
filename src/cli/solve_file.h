// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <utility>

#include "cli/arguments.h"
#include "cli/summary.h"

namespace dagchol::cli {

struct Results {
  Summary summary;
  /// The path and the contents of each file to write.
  std::vector<std::pair<std::string, std::string>> files;
};

/// Does all that the arguments ask but write the results. Notes go to standard error. Throws if anything fails.
Results solveFile(const Arguments& arguments);

}  // namespace dagchol::cli
