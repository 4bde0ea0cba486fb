// SPDX-License-Identifier: MPL-2.0
#include <chrono>
#include <memory>
#include <thread>

#include "contenders/contender.h"
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// MUMPS's best is one of these.
constexpr std::array<double, 2> kMumpsTolerances{1e-4, 1e-5};
/// It iterates to this normwise backward error, which is easier than our row-wise one.
constexpr double kMumpsError = 1e-15;
constexpr int kMostMumpsSteps = 60;

struct WholeJob {
  double seconds = kNotMeasured;
  double bytes = kNotMeasured;
  double steps = kNotMeasured;
  double error = kNotMeasured;
  Eigen::DagStatistics statistics;
};

template <class Solver>
WholeJob ours(const LowerMatrix& matrix, const Machine& machine, bool lowRank, bool mixed) {
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  Solver solver;
  solver.options().lowRank = lowRank;
  solver.options().mixedPrecision = mixed;
  WholeJob job;
  const PeakMemory memory;
  try {
    job.seconds = secondsOf([&] { computeOn(machine.threads, solver, matrix), x = solver.solve(b); });
    job.bytes = memory.bytes();
    Eigen::DagSolveReport report;
    checkedError(matrix, x, b);
    solver.solveWithReport(b, report);
    job.steps = report.steps;
    job.error = report.backwardError;
  } catch (const std::bad_alloc&) {
    // That is a result too.
  }
  job.statistics = solver.statistics();
  return job;
}

/// In our order, whose time it is charged, and with conjugate gradients around it.
WholeJob mumps(const LowerMatrix& matrix, const Machine& machine, double tolerance) {
  Eigen::VectorXi order;
  const double ordering = secondsOf([&] {
    Llt solver;
    solver.setNumThreads(machine.threads).analyzePattern(matrix);
    order = solver.permutationPinv().indices();
  });
  Setting setting{static_cast<int>(matrix.rows()), matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr()};
  setting.order = order.size() > 0 ? order.data() : nullptr;
  setting.lowRankTolerance = tolerance;
  const std::unique_ptr<Contender> peer(makeMumpsContender(setting));
  peer->setThreads(machine.threads);
  const auto whole = matrix.selfadjointView<Eigen::Lower>();
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  const double norm =
      (LowerMatrix(matrix.cwiseAbs()).selfadjointView<Eigen::Lower>() * Eigen::VectorXd::Ones(b.size())).maxCoeff();
  Eigen::VectorXd x = 0 * b;
  Eigen::VectorXd direction = x;
  Eigen::VectorXd z = x;
  Eigen::VectorXd residual = b;
  WholeJob job;
  const Stopwatch watch;
  peer->analyze();
  peer->factorize();
  double energy = 1;
  for (int step = 0; step < kMostMumpsSteps; ++step) {
    peer->solve(residual.data(), z.data(), 1);
    const double before = std::exchange(energy, residual.dot(z));
    direction = z + energy / before * direction;
    z = whole * direction;
    const double length = energy / direction.dot(z);
    x += length * direction;
    residual -= length * z;
    if (!(residual.lpNorm<Eigen::Infinity>() <= kMumpsError * norm * x.lpNorm<Eigen::Infinity>())) continue;
    job.seconds = ordering + watch.seconds();
    checkedError(matrix, x, b);
    break;
  }
  return job;
}

/// The best of the rounds, each in a fresh process.
template <class Work>
WholeJob measured(const Machine& machine, const Work& work) {
  WholeJob best;
  for (int round = 0; round < machine.rounds; ++round) {
    std::this_thread::sleep_for(std::chrono::duration<double>(machine.budget(kCoolingSeconds)));
    const WholeJob job = inChild(work).value_or(WholeJob());
    if (round == 0 || job.seconds < best.seconds) best = job;
  }
  return best;
}

WholeJob measureOurs(const Problem& problem, const LowerMatrix& matrix, const Machine& machine, bool lowRank,
                     bool mixed) {
  return measured(machine,
                  [&] { return (problem.isDefinite ? ours<Llt> : ours<Ldlt>)(matrix, machine, lowRank, mixed); });
}

}  // namespace

void measureLowRank(const Context& context) {
  const Machine& machine = context.machine;
  Table table{"lowrank",
              "The whole job with lowRank, against the plain factor",
              {"flops", "plain seconds", "speed-up", "memory", "steps", "row-wise error", "tolerance", "rough attempts",
               "speed-up with mixedPrecision", "its memory", "speed-up over MUMPS's low-rank factor"}};
  for (const Problem& problem : context.problems.lowRank) {
    const LowerMatrix matrix = problem.make();
    const WholeJob plain = measureOurs(problem, matrix, machine, false, false);
    const WholeJob low = measureOurs(problem, matrix, machine, true, false);
    const WholeJob mixed = measureOurs(problem, matrix, machine, true, true);
    double peer = kNotMeasured;
    const bool racesMumps = contains(context.arguments.contenders, "mumps") && problem.isDefinite &&
                            (low.statistics.lowRank || machine.scale == Scale::Small);
    for (const double tolerance : kMumpsTolerances) {
      if (racesMumps)
        peer = std::min(peer, measured(machine, [&] { return mumps(matrix, machine, tolerance); }).seconds);
    }
    table.add(problem.name, {{plain.statistics.flops},
                             {plain.seconds},
                             speedUp(plain.seconds, low.seconds),
                             costRatio(low.bytes, plain.bytes),
                             {low.steps},
                             {low.error},
                             {low.statistics.lowRankTolerance},
                             {1.0 * low.statistics.roughAttempts},
                             speedUp(plain.seconds, mixed.seconds),
                             costRatio(mixed.bytes, plain.bytes),
                             speedUp(peer, low.seconds)});
  }
  context.report.publish(table);
}

void measureLowRankGrowth(const Context& context) {
  Table table{"lowrank-growth",
              "The whole job on Poisson's equation in ever larger cubes",
              {"unknowns", "plain seconds", "plain GB needed", "lowRank seconds", "lowRank peak GB", "row-wise error"}};
  for (const Problem& problem : context.problems.cubes) {
    const LowerMatrix matrix = problem.make();
    const WholeJob plain = measureOurs(problem, matrix, context.machine, false, false);
    const WholeJob low = measureOurs(problem, matrix, context.machine, true, false);
    table.add(problem.name, {{static_cast<double>(matrix.rows())},
                             {plain.seconds},
                             {static_cast<double>(plain.statistics.bytesNeeded) / 1e9},
                             {low.seconds},
                             {low.bytes / 1e9},
                             {low.error}});
  }
  context.report.publish(table);
}

}  // namespace dagchol::bench
