// SPDX-License-Identifier: MPL-2.0
// bench_runtimes [quick]: a factorization on TBB, OpenMP and StarPU, with the three efficiencies of SpLLT's paper.
#include <Eigen/DagCholesky>
#include <array>
#include <cstdio>

#include "measure.h"

namespace dagchol::bench {
namespace {

constexpr std::array kRuntimes{Eigen::DagRuntime::Tbb, Eigen::DagRuntime::OpenMP, Eigen::DagRuntime::StarPU};
constexpr int kTurns = 3;
/// Of each gap between a thread's tasks, up to this much counts as the runtime's work, and the rest as idleness.
constexpr double kLongestOverhead = 50e-6;

struct TraceTimes {
  explicit TraceTimes(const Eigen::DagStatistics& statistics) {
    std::vector<double> lastEnd(statistics.threads, 0);
    for (std::size_t k = 0; k < statistics.traceSize; ++k) {
      const Eigen::DagTaskRecord& record = statistics.trace[k];
      tasks += record.end - record.start;
      runtime += std::min(kLongestOverhead, record.start - std::exchange(lastEnd[record.thread], record.end));
    }
    all = statistics.threads * *std::max_element(lastEnd.begin(), lastEnd.end());
  }

  double tasks = 0;
  double runtime = 0;
  double all = 0;
};

template <class Solver>
void printRow(const std::string& name, const LowerMatrix& matrix, Solver& solver) {
  const auto factorize = [&] {
    solver.factorize(matrix);
    if (solver.info() != Eigen::Success) throw std::runtime_error(solver.lastErrorMessage());
  };
  solver.analyzePattern(matrix);
  std::array<double, kRuntimes.size()> best{kNotMeasured, kNotMeasured, kNotMeasured};
  std::vector<TraceTimes> traces;
  factorize();
  for (int turn = 0; turn < kTurns; ++turn) {
    solver.options().trace = turn == 0;
    for (std::size_t k = 0; k < kRuntimes.size(); ++k) {
      solver.options().runtime = kRuntimes[k];
      best[k] = std::min(best[k], secondsOf(factorize));
      if (turn == 0) traces.emplace_back(solver.statistics());
    }
  }
  solver.setNumThreads(1).options().trace = true;
  factorize();
  const TraceTimes alone(solver.statistics());

  std::printf("| %s | %.3f | %.2f | %.2f |", name.c_str(), best[0], best[1] / best[0], best[2] / best[0]);
  for (const TraceTimes& times : traces) {
    std::printf(" %.2f, %.2f, %.2f |", alone.tasks / times.tasks, times.tasks / (times.tasks + times.runtime),
                (times.tasks + times.runtime) / times.all);
  }
  std::printf("\n");
  std::fflush(stdout);
}

void printTable(Scale scale) {
  std::printf(
      "| Problem | TBB, seconds | OpenMP / TBB | StarPU / TBB | TBB: task, runtime, pipeline | OpenMP | StarPU |\n"
      "|---|--:|--:|--:|--:|--:|--:|\n");
  for (const Problem& problem : largeSet(scale)) {
    const std::array names{"surface", "shell", "grid3d", "tetrahedra"};
    if (std::find(names.begin(), names.end(), problem.name) == names.end()) continue;
    Eigen::DagLLT<LowerMatrix> solver;
    printRow(problem.name, problem.make(), solver);
  }
  const Problem indefinite = indefiniteSet(scale).front();
  Eigen::DagLDLT<LowerMatrix> solver;
  printRow(indefinite.name + ", pivoted", indefinite.make(), solver.setPivoting(Eigen::DagPivoting::Threshold));
}

}  // namespace
}  // namespace dagchol::bench

int main(int argc, char** /*argv*/) try {
  dagchol::bench::printTable(argc > 1 ? dagchol::bench::Scale::Small : dagchol::bench::Scale::Full);
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_runtimes: %s\n", error.what());
  return 1;
}
