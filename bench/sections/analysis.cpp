// SPDX-License-Identifier: MPL-2.0
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// The seconds and the peak bytes of an analysis.
std::array<double, 2> measureAnalysis(const LowerMatrix& matrix, const Machine& machine) {
  constexpr int kRuns = 3;
  std::array<double, 2> best{kNotMeasured, kNotMeasured};
  for (int run = 0; run < kRuns; ++run) {
    const auto result = inChild([&] {
      const PeakMemory memory;
      Llt solver;
      const double seconds = secondsOf([&] { solver.setNumThreads(machine.threads).analyzePattern(matrix); });
      return std::array<double, 2>{seconds, memory.bytes()};
    });
    if (result) best = {std::min(best[0], (*result)[0]), std::min(best[1], (*result)[1])};
  }
  return best;
}

}  // namespace

void measureAnalysisGrowth(const Context& context) {
  // Ten times the unknowns are these many times the side.
  constexpr double kSquareSides = 3.162;
  constexpr double kCubeSides = 2.154;
  Table table{"growth", "The analysis at ten times the size", {"larger n", "time", "memory"}};
  const auto add = [&](const char* name, LowerMatrix (*make)(int), int full, int small, double factor) {
    if (!context.problems.hasDefinite(name)) return;
    const int size = context.machine.scale == Scale::Full ? full : small;
    const auto before = measureAnalysis(make(size), context.machine);
    const LowerMatrix larger = make(static_cast<int>(factor * size));
    const auto after = measureAnalysis(larger, context.machine);
    table.add(name,
              {{static_cast<double>(larger.rows())}, costRatio(after[0], before[0]), costRatio(after[1], before[1])});
  };
  add("grid2d", grid2d, 500, 30, kSquareSides);
  add("surface", surface, 200'000, 1000, 10);
  add("grid3d", grid3d, 40, 8, kCubeSides);
  add("tetrahedra", tetrahedra, 40'000, 500, 10);
  context.report.publish(table);
}

}  // namespace dagchol::bench
