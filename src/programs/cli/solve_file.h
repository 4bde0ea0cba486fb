// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <utility>

#include "programs/cli/arguments.h"
#include "programs/cli/summary.h"
#include "programs/io/output_file.h"

namespace dagchol::cli {

struct Results {
  Summary summary;
  /// The path and the contents of each file to write.
  std::vector<std::pair<std::string, std::string>> files;
  /// Writes the factor, if that is asked for.
  FileWriter saveFactor;
  /// Why the result is no solution, if it is none. The summary still holds, but there are no files.
  std::string failure;
};

/// Does all that the arguments ask but write the results. Notes and warnings go to standard error. Throws if a file
/// or the factorization fails.
Results solveFile(const Arguments& arguments);

/// The same with the factor that --load-factor names.
Results solveFromFactor(const Arguments& arguments);

}  // namespace dagchol::cli
