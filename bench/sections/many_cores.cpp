// SPDX-License-Identifier: MPL-2.0
#include "sections/simulator.h"
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

struct Layout {
  int cores;
  int caches;
};
constexpr std::array<Layout, 2> kLayouts{{{16, 2}, {64, 8}}};
/// An interruption of one task can hold up all the simulated cores, so one run is not enough.
constexpr int kRuns = 3;

struct Phases {
  double analysis = kNotMeasured;
  double first = kNotMeasured;
  double solve = kNotMeasured;
  double again = kNotMeasured;

  double whole() const { return analysis + first + solve; }
};

/// `clock(work)` does the work, and says how long it took.
template <class Solver, class Clock>
Phases timePhases(Solver& solver, const LowerMatrix& matrix, const Clock& clock) {
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  const auto factorize = [&] { solver.factorize(matrix); };
  Phases phases;
  phases.analysis = clock([&] { solver.analyzePattern(matrix); });
  phases.first = clock(factorize);
  phases.solve = clock([&] { x = solver.solve(b); });
  for (int run = 0; run < kRuns; ++run) phases.again = std::min(phases.again, clock(factorize));
  requireSuccess(solver);
  checkedError(matrix, x, b);
  return phases;
}

struct Job {
  Problem problem;
  bool pivoted = false;

  /// Each phase's best time. Each run has a process of its own, so that the solver's first calls fault in their
  /// pages.
  template <class Clock>
  Phases time(const LowerMatrix& matrix, int threads, const Clock& clock) const {
    Phases best;
    for (int run = 0; run < kRuns; ++run) {
      const auto phases = inChild([&] {
        if (!pivoted) return timePhases(Llt().setNumThreads(threads), matrix, clock);
        Ldlt solver;
        solver.setPivoting(Eigen::DagPivoting::Threshold);
        return timePhases(solver.setNumThreads(threads), matrix, clock);
      });
      for (const auto phase : {&Phases::analysis, &Phases::first, &Phases::solve, &Phases::again})
        best.*phase = std::min(best.*phase, phases.value_or(best).*phase);
    }
    return best;
  }

  Phases measure(const LowerMatrix& matrix, int threads) const {
    return time(matrix, threads, [](FunctionRef<void()> work) { return secondsOf(work); });
  }

  Phases simulate(const LowerMatrix& matrix, Layout layout) const {
    const Simulator simulator(layout.cores, layout.caches);
    return time(matrix, layout.cores, [&](FunctionRef<void()> work) { return simulator.secondsOf(work); });
  }
};

std::vector<Job> jobsToSimulate(const Context& context) {
  std::vector<Job> jobs;
  for (const Problem& problem : context.problems.someDefinite({"grid2d", "grid3d"})) {
    const int side = context.machine.scale == Scale::Full ? 48 : 12;
    // A smaller cube than elsewhere, which has less work for each core.
    const Problem cube{"grid3d, side " + std::to_string(side), [=] { return grid3d(side); }};
    jobs.push_back({problem.name == "grid3d" ? cube : problem});
    if (problem.name == "grid2d") jobs.push_back({{"grid2d, pivoted", problem.make}, true});
  }
  return jobs;
}

}  // namespace

void simulateManyCores(const Context& context) {
  const int threads = context.machine.threads;
  Table table{"simulation",
              "Simulated speed-up over one core, ignoring memory bandwidth",
              {"cores", "caches", "whole job", "analysis", "first factorize", "1 solve", "factorize again"}};
  Table check{"simulation-check", "Simulated over measured time", {"whole job", "analysis", "factorize again"}};
  for (const Job& job : jobsToSimulate(context)) {
    const LowerMatrix matrix = job.problem.make();
    // Pages that a process has just freed can be far cheaper than fresh ones, so every run follows one like it.
    job.measure(matrix, threads);
    const Phases one = job.simulate(matrix, {1, 1});
    for (const Layout layout : kLayouts) {
      const Phases many = job.simulate(matrix, layout);
      table.add(job.problem.name, {{static_cast<double>(layout.cores)},
                                   {static_cast<double>(layout.caches)},
                                   {one.whole() / many.whole()},
                                   {one.analysis / many.analysis},
                                   {one.first / many.first},
                                   {one.solve / many.solve},
                                   {one.again / many.again}});
    }
    const Phases simulated = job.simulate(matrix, {threads, 1});
    const Phases measured = job.measure(matrix, threads);
    check.add(job.problem.name, {{simulated.whole() / measured.whole()},
                                 {simulated.analysis / measured.analysis},
                                 {simulated.again / measured.again}});
  }
  context.report.publish(table);
  context.report.publish(check);
}

}  // namespace dagchol::bench
