// SPDX-License-Identifier: MPL-2.0
#include "contenders/race.h"

#include <chrono>
#include <iostream>
#include <thread>

namespace dagchol::bench {
namespace {

/// A peer's setting sits out the turns at a figure while it is this many times slower than the best peer. Noise
/// moves a time by about a tenth.
constexpr double kBehind = 1.5;
/// For each round, a contender has this many turns at a refactorization and at a solve.
constexpr int kTurns = 3;
/// Where a run takes longer than this, one turn fewer is enough: long runs vary less.
constexpr double kLongRunSeconds = 0.25;
/// A turn is as many runs as fit in this time, so that the caches are warm for all but the first.
constexpr double kFactorizationTurnSeconds = 0.08;
constexpr double kSolveTurnSeconds = 0.03;

}  // namespace

Race::Race(const LowerMatrix& matrix, const Machine& machine)
    : m_matrix(matrix), m_machine(machine), m_b(Eigen::MatrixXd::Random(matrix.rows(), kManyVectors)) {}

std::shared_ptr<Runner> Race::start(const Entrant& entrant) const {
  if (!entrant.isPeer) std::this_thread::sleep_for(std::chrono::duration<double>(m_machine.budget(kCoolingSeconds)));
  return std::make_shared<Runner>(entrant.make, entrant.setting, m_matrix, m_b);
}

void Race::measure(Lane& lane, Runner& runner, Figure figure) {
  if (runner.hasFailed()) return;
  const double turn = figure == &Measurement::again ? kFactorizationTurnSeconds : kSolveTurnSeconds;
  std::optional<Measurement> result = runner.measure(figure, lane.threads, m_machine.budget(turn));
  if (!result) {
    std::cerr << "(" << lane.entrant.name << " failed, and that setting's times do not count)\n";
    if (!lane.entrant.mayFail) noteFailedRun();
    for (Lane& other : m_lanes) {
      if (other.runner == lane.runner) other.best = {};
    }
    return;
  }
  result->analysis += lane.entrant.orderingSeconds;
  result->whole += lane.entrant.orderingSeconds;
  result->flops = std::min(result->flops, lane.entrant.flops);
  lane.best.improve(*result);
}

void Race::enter(const Entrant& entrant) {
  Lane& lane = m_lanes.emplace_back(Lane{entrant, start(entrant), entrant.setting.threads, {}});
  measure(lane, *lane.runner, &Measurement::whole);
  measure(lane, *lane.runner, &Measurement::again);
  // The answer is checked here, so that a wrong one cannot make the other settings sit out their turns.
  if (entrant.mayFail) measure(lane, *lane.runner, &Measurement::solve);
}

double Race::enterOnOneThread() {
  const Lane threaded = m_lanes.back();
  Lane& lane = m_lanes.emplace_back(Lane{threaded.entrant, threaded.runner, 1, {}});
  measure(lane, *lane.runner, &Measurement::again);
  return lane.best.again / threaded.best.again;
}

double Race::secondsOnOneThread() {
  const double budget = m_machine.budget(kTurns * kFactorizationTurnSeconds);
  const std::optional<Measurement> result = m_lanes.back().runner->measure(&Measurement::again, 1, budget);
  if (!result) noteFailedRun();
  return result.value_or(Measurement()).again;
}

bool Race::isBehind(const Lane& lane, Figure figure) const {
  const double seconds = lane.best.*figure;
  return lane.entrant.isPeer && seconds != kNotMeasured && seconds > kBehind * bestPeer().*figure;
}

bool Race::hasBestSolve(const Lane& lane) const {
  const double best = bestOf(lane.entrant.name).solve;
  return std::any_of(m_lanes.begin(), m_lanes.end(),
                     [&](const Lane& other) { return other.runner == lane.runner && other.best.solve == best; });
}

void Race::takeTurns(Figure figure, int turns, const std::function<bool(const Lane&)>& takesPart) {
  for (int turn = 0; turn < turns; ++turn) {
    for (Lane& lane : m_lanes) {
      const bool hasEnough = turn > 0 && turn + 1 == turns && lane.best.*figure > kLongRunSeconds;
      if (!hasEnough && !isBehind(lane, figure) && takesPart(lane)) measure(lane, *lane.runner, figure);
    }
  }
}

void Race::finish() {
  for (int round = 1; round < m_machine.rounds; ++round) {
    for (Lane& lane : m_lanes) {
      if (lane.best.whole == kNotMeasured) continue;
      if (isBehind(lane, &Measurement::whole) && isBehind(lane, &Measurement::first)) continue;
      measure(lane, *start(lane.entrant), &Measurement::whole);
    }
  }
  const int turns = kTurns * m_machine.rounds;
  const auto all = [](const Lane& /*lane*/) { return true; };
  // Entering was the first turn.
  takeTurns(&Measurement::again, turns - 1, all);
  takeTurns(&Measurement::solve, turns, all);
  takeTurns(&Measurement::solveTwo, turns, [](const Lane& lane) { return !lane.entrant.isPeer; });
  takeTurns(&Measurement::solveMany, turns - 1, [&](const Lane& lane) { return hasBestSolve(lane); });
}

Measurement Race::bestOf(const std::string& name) const {
  Measurement best;
  for (const Lane& lane : m_lanes) {
    if (lane.entrant.name == name) best.improve(lane.best);
  }
  return best;
}

Measurement Race::bestPeer() const {
  Measurement best;
  for (const Lane& lane : m_lanes) {
    if (lane.entrant.isPeer) best.improve(lane.best);
  }
  return best;
}

std::vector<std::string> Race::names() const {
  std::vector<std::string> result;
  for (auto lane = m_lanes.rbegin(); lane != m_lanes.rend(); ++lane) {
    const std::string& name = lane->entrant.name;
    if (std::find(result.begin(), result.end(), name) == result.end()) result.push_back(name);
  }
  return result;
}

}  // namespace dagchol::bench
