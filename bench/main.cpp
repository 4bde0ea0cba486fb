// SPDX-License-Identifier: MPL-2.0
#include <hwy/targets.h>
#include <unistd.h>

#include <iostream>
#include <set>

#include "contenders/openblas_control.h"
#include "kernels/kernels.h"
#include "programs/io/output_file.h"
#include "sections/sections.h"

namespace dagchol::bench {
namespace {

const std::vector<std::pair<std::string, void (*)(const Context&)>> kSections{{"definite", compareDefinite},
                                                                              {"indefinite", compareIndefinite},
                                                                              {"transport", compareLinearPrograms},
                                                                              {"reuse", compareReuse},
                                                                              {"small", compareSmall},
                                                                              {"ordering", compareDissection},
                                                                              {"growth", measureAnalysisGrowth},
                                                                              {"variants", compareVariants},
                                                                              {"changed", measureChangedElement},
                                                                              {"accessors", measureAccessors},
                                                                              {"patterns", measureChangedPatterns},
                                                                              {"updates", compareUpdates},
                                                                              {"copies", measureCopies},
                                                                              {"storage", measureStorage},
                                                                              {"sparse", measureFewEntries},
                                                                              {"mixed", measureMixedPrecision},
                                                                              {"lowrank", measureLowRank},
                                                                              {"lowrank-growth", measureLowRankGrowth},
                                                                              {"allocations", countSolveAllocations},
                                                                              {"simulation", simulateManyCores}};

/// Not by hwy::DisableTargets(): in Highway 1.0 the next call of SupportedTargets() undoes its effect on dispatch.
void restrictToAvx2() {
  // Lower bits are wider targets.
  const std::int64_t targets = hwy::SupportedTargets() & ~(HWY_AVX2 - 1);
  hwy::SetSupportedTargetsForTest(targets);
  hwy::GetChosenTarget().Update(targets);
}

/// OpenBLAS picks its kernels when it is loaded, and falls back to old ones on a processor that it does not know.
void restartWithBestBlas(char** argv) {
  const std::string core = openblas_get_corename();
  const bool wide = std::set<std::string>{"SkylakeX", "Cooperlake", "SapphireRapids"}.count(core) > 0;
  const char* better = nullptr;
  if ((hwy::SupportedTargets() & HWY_AVX3) != 0) {
    if (!wide) better = "SkylakeX";
  } else if ((hwy::SupportedTargets() & HWY_AVX2) != 0 && core != "Haswell" && core != "Zen") {
    better = "Haswell";
  }
  if (better == nullptr || std::getenv("OPENBLAS_CORETYPE") != nullptr) return;
  setenv("OPENBLAS_CORETYPE", better, 1);
  execv("/proc/self/exe", argv);
}

std::string conditionsOf(const Machine& machine) {
  return std::to_string(machine.threads) + (machine.threads == 1 ? " thread, " : " threads, ") +
         chooseKernels<double>(Eigen::DagKernels::Auto, true).name() + " kernels" +
         (machine.scale == Scale::Small ? ", small sizes" : "");
}

void run(const Arguments& arguments) {
  for (const std::string& path : {arguments.chart, arguments.page}) {
    if (!path.empty()) cli::checkWritable(path);
  }
  Context context{arguments, Catalogue(arguments), arguments.machine,
                  Report{conditionsOf(arguments.machine), arguments.page, arguments.avx2 ? "-avx2" : ""}};
  context.machine.peakFlops = fmaPeak(context.machine.threads);
  std::cout << context.report.conditions << "; FMA peak " << std::lround(context.machine.peakFlops / 1e9)
            << " Gflop/s; OpenBLAS's kernels: " << openblas_get_corename() << "\n";
  for (const auto& [name, measure] : kSections) {
    if (!contains(arguments.sections, name)) continue;
    const Stopwatch watch;
    measure(context);
    std::cerr << "(" << name << " took " << std::lround(watch.seconds()) << " s)\n";
  }
  if (failedRuns() > 0) throw std::runtime_error("some runs failed, so the tables are incomplete");
}

}  // namespace
}  // namespace dagchol::bench

int main(int argc, char** argv) {
  namespace bench = dagchol::bench;
  try {
    bench::Names sections;
    for (const auto& section : bench::kSections) sections.push_back(section.first);
    const bench::Arguments arguments = bench::parseArguments({argv + 1, argv + argc}, sections);
    if (arguments.help) {
      std::cout << bench::usage(sections);
      return 0;
    }
    if (arguments.avx2) bench::restrictToAvx2();
    bench::restartWithBestBlas(argv);
    bench::run(arguments);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
