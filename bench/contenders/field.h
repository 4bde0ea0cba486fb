// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <vector>

#include "contenders/race.h"

namespace dagchol::bench {

/// What `--contenders` chooses from. DagCholesky always runs.
inline const std::vector<std::string> kContenders{"revision", "one-thread", "catamari",  "pardiso",
                                                  "cholmod",  "mumps",      "simplicial"};

/// The best figures of each solver on one problem.
struct Results {
  Measurement ours;
  double oursOnOneThread = kNotMeasured;
  Measurement revision;
  Measurement bestPeer;
  std::vector<std::pair<std::string, Measurement>> byName;
};

/// Races DagLLT or DagLDLT against those of `contenders` that the build has, at the settings that could be their best.
Results raceField(const Problem& problem, bool definite, const std::vector<std::string>& contenders,
                  const Machine& machine);

}  // namespace dagchol::bench
