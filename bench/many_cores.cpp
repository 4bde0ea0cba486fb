// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <array>

#include "engine/factorizer.h"
#include "engine/input.h"
#include "sections.h"
#include "simulator.h"

namespace dagchol::bench {
namespace {

struct Layout {
  int cores;
  int caches;
};
constexpr std::array<Layout, 6> kLayouts{{{8, 1}, {16, 2}, {64, 1}, {64, 8}, {128, 2}, {128, 16}}};

struct Simulation {
  double predictedOverMeasured;
  std::array<double, kLayouts.size()> speedUps;
};

Simulation simulateProblem(const LowerMatrix& matrix, int threads) {
  constexpr int kRuns = 4;
  const MatrixView view = Eigen::internal::dag_view(matrix, Eigen::Lower);
  Threads pool;
  Factorizer<double> factorizer(Form{}, pool);
  factorizer.pattern = readPattern(view);
  Settings parallel;
  parallel.threads = threads;
  Settings traced;
  traced.threads = 1;
  traced.options.trace = true;
  factorizer.analyze(parallel);
  if (!factorizer.plan->nodal) throw std::runtime_error("the matrix is too sparse to have a task graph");

  // The copy of A is a parallel loop, and whatever else lies outside the tasks is serial.
  const double copying = bestSecondsOf(
      [&] { readValues<double>(view, factorizer.pattern, {}, factorizer.values, Executor::serial()); }, kRuns, 0);
  const double serial = bestSecondsOf([&] { mayFlush(factorizer.values); }, kRuns, 0);
  double measured = kNotMeasured;
  double alone = kNotMeasured;
  double setUp = 0;
  TaskTimes times;
  for (int run = 0; run < kRuns; ++run) {
    measured = std::min(measured, secondsOf([&] { factorizer.factorize(parallel, nullptr, false); }));
    const double seconds = secondsOf([&] { factorizer.factorize(traced, nullptr, false); });
    if (seconds >= alone) continue;
    alone = seconds;
    times = timesFromTrace(factorizer.statistics);
    setUp = factorizer.statistics.trace[0].start;
  }
  const auto seconds = [&](Layout layout) {
    return serial + setUp + copying / layout.cores +
           simulate(factorizer.plan->nodal->symbolic, times, layout.cores, layout.caches);
  };
  Simulation result{seconds({threads, 1}) / (measured + copying / threads), {}};
  for (std::size_t k = 0; k < kLayouts.size(); ++k) result.speedUps[k] = seconds({1, 1}) / seconds(kLayouts[k]);
  return result;
}

}  // namespace

void simulateManyCores(const Problems& problems, const Machine& machine) {
  std::vector<std::string> headings{"simulated / measured time on " + std::to_string(machine.threads) + " cores"};
  for (const Layout layout : kLayouts) {
    headings.push_back(std::to_string(layout.cores) + " cores, " + std::to_string(layout.caches) +
                       (layout.caches == 1 ? " cache" : " caches"));
  }
  Table table("Simulated speed-up over one core, ignoring memory bandwidth", headings);
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = problem.make();
    const auto result = inChild([&] { return simulateProblem(matrix, machine.threads); });
    if (!result) continue;
    std::vector<Cell> cells{ratio(result->predictedOverMeasured, 1)};
    for (const double speedUp : result->speedUps) cells.push_back({speedUp});
    table.add(problem.name, cells);
  }
  table.print();
}

}  // namespace dagchol::bench
