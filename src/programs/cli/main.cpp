// SPDX-License-Identifier: MPL-2.0
#include <iostream>

#include "programs/cli/solve_file.h"
#include "programs/io/output_file.h"

namespace {

constexpr int kFailed = 1;
constexpr int kBadUsage = 2;

void run(const dagchol::cli::Arguments& arguments) {
  using namespace dagchol::cli;
  if (arguments.help) return writeWholeFile("-", usage());
  if (arguments.version) return writeWholeFile("-", "dagchol " DAGCHOLESKY_VERSION "\n");
  bool outputIsTaken = false;
  for (const std::string& path : {arguments.output, arguments.trace, arguments.report, arguments.saveFactor}) {
    if (!path.empty()) checkWritable(path);
    outputIsTaken |= path == "-" || path == "/dev/stdout";
  }
  const Results results = arguments.loadFactor.empty() ? solveFile(arguments) : solveFromFactor(arguments);
  if (results.saveFactor) streamWholeFile(arguments.saveFactor, results.saveFactor);
  for (const auto& [path, contents] : results.files) writeWholeFile(path, contents);
  const std::string summary = arguments.json ? results.summary.json() : results.summary.text();
  if (outputIsTaken) {
    std::cerr << summary;
  } else {
    writeWholeFile("-", summary);
  }
  if (!results.failure.empty()) throw std::runtime_error(results.failure);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    run(dagchol::cli::parseArguments({argv + 1, argv + argc}));
    return 0;
  } catch (const dagchol::cli::UsageError& error) {
    std::cerr << "dagchol: " << error.what() << "\nTry 'dagchol --help'.\n";
    return kBadUsage;
  } catch (const std::exception& error) {
    std::cerr << "dagchol: " << error.what() << "\n";
    return kFailed;
  }
}
