// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <array>

#include "ordering.h"
#include "sections.h"

namespace dagchol::bench {
namespace {

/// The seconds and the peak bytes of an analysis.
std::array<double, 2> measureAnalysis(const LowerMatrix& matrix, const Machine& machine) {
  constexpr int kRuns = 3;
  std::array<double, 2> best{kNotMeasured, kNotMeasured};
  for (int run = 0; run < kRuns; ++run) {
    const auto result = inChild([&] {
      const PeakMemory memory;
      Eigen::DagLLT<LowerMatrix> solver;
      const double seconds = secondsOf([&] { solver.setNumThreads(machine.threads).analyzePattern(matrix); });
      return std::array<double, 2>{seconds, memory.bytes()};
    });
    if (result) best = {std::min(best[0], (*result)[0]), std::min(best[1], (*result)[1])};
  }
  return best;
}

}  // namespace

void compareDissection(const Problems& problems, const Machine& machine) {
  Table table("Nested dissection against METIS_NodeND", {"milliseconds", "speed-up", "flops / METIS's"});
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = problem.make();
    const auto result = inChild([&] { return compareOrderings(matrix, machine.threads); });
    if (!result) continue;
    table.add(problem.name, {{1e3 * result->ourSeconds},
                             ratio(result->metisSeconds, result->ourSeconds),
                             ratio(result->ourFlops, result->metisFlops)});
  }
  table.print();
}

void measureAnalysisGrowth(const Machine& machine) {
  Table table("The analysis at ten times the size", {"larger n", "time", "memory"});
  const auto add = [&](const char* name, const LowerMatrix& smaller, const LowerMatrix& larger) {
    const auto before = measureAnalysis(smaller, machine);
    const auto after = measureAnalysis(larger, machine);
    table.add(name, {{static_cast<double>(larger.rows())}, ratio(after[0], before[0]), ratio(after[1], before[1])});
  };
  add("grid2d", grid2d(500), grid2d(1581));
  add("surface", surface(200'000), surface(2'000'000));
  add("grid3d", grid3d(40), grid3d(86));
  add("tetrahedra", tetrahedra(40'000), tetrahedra(400'000));
  table.print();
}

}  // namespace dagchol::bench
