// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "contenders/runner.h"
#include "machine.h"

namespace dagchol::bench {

/// A solver at one setting.
struct Entrant {
  /// The settings of one solver have one name.
  std::string name;
  MakeContender make;
  Setting setting;
  bool isPeer = false;
  /// Of the order that the setting gives it, if any.
  double orderingSeconds = 0;
  double flops = kNotMeasured;
  /// A failure voids this setting's times, but is no fault of the run.
  bool mayFail = false;
};

/// Times entrants on one matrix. Each does the whole job as it enters, and then they take turns at every other figure.
class Race {
 public:
  Race(const LowerMatrix& matrix, const Machine& machine);

  /// Does the whole job and one refactorization.
  void enter(const Entrant& entrant);
  /// One refactorization on one thread by the last entrant, which goes on with both numbers of threads. Returns the
  /// time on one thread over the time on its own number.
  double enterOnOneThread();
  /// One refactorization on one thread by the last entrant, which does not count as its result.
  double secondsOnOneThread();
  /// Takes the turns.
  void finish();

  /// The best of each figure over the settings of a solver.
  Measurement bestOf(const std::string& name) const;
  Measurement bestPeer() const;
  /// The last to enter comes first.
  std::vector<std::string> names() const;

 private:
  /// An entrant on a number of threads.
  struct Lane {
    Entrant entrant;
    std::shared_ptr<Runner> runner;
    int threads;
    Measurement best;
  };

  std::shared_ptr<Runner> start(const Entrant& entrant) const;
  void measure(Lane& lane, Runner& runner, Figure figure);
  bool isBehind(const Lane& lane, Figure figure) const;
  bool hasBestSolve(const Lane& lane) const;
  void takeTurns(Figure figure, int turns, const std::function<bool(const Lane&)>& takesPart);

  const LowerMatrix& m_matrix;
  const Machine& m_machine;
  Eigen::MatrixXd m_b;
  std::vector<Lane> m_lanes;
};

}  // namespace dagchol::bench
