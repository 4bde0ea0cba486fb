// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

namespace dagchol::cost {

// Rough seconds on one core, in double precision. Only their ratios steer the analysis; their sum also decides how
// many threads a job is worth.

/// A flop in a register tile.
inline constexpr double kFlop = 0.03e-9;
/// Adding one entry of an update to its place in an ancestor.
inline constexpr double kScatter = 0.5e-9;
/// Storing one entry of L: its page, its zeroing, and a few solves that read it.
inline constexpr double kEntry = 1.9e-9;
/// The calls and index work of one node.
inline constexpr double kNode = 120e-9;
/// One entry of L in a solve with one right-hand side, and what each further one adds.
inline constexpr double kSolveEntry = 1e-9;
inline constexpr double kSolveEntryAgain = 0.15e-9;
/// A flop of Eigen's own solvers, relative to one of ours.
inline constexpr double kSimplicialFlopCost = 30;
/// Ordering and analysing one entry or row of A.
inline constexpr double kAnalysisEntry = 40e-9;

inline double solveSeconds(double entries, double vectors) {
  return entries * (kSolveEntry + kSolveEntryAgain * (vectors - 1));
}

inline double analysisSeconds(double size, double entries) { return kAnalysisEntry * (size + entries); }

/// More pages than this for each thread are faulted in as they are needed: there is then other work to do meanwhile.
inline constexpr double kMostPreparedBytes = 16e6;

/// Memory that is worth faulting in before an analysis: what nearly every solver comes to use.
inline std::size_t bytesToAnalyse(double size, double entries, int threads) {
  return static_cast<std::size_t>(std::clamp(130 * size + 5 * entries, 0.0, kMostPreparedBytes * threads));
}

inline double nodeFlops(double own, double below) { return own * (own * own / 3 + own * below + below * below); }

/// What a node costs for being a node of its own.
inline double nodeOverhead(double below) { return kNode + kScatter * below * below / 2; }

inline double nodeSeconds(double own, double below) {
  return nodeOverhead(below) + kFlop * nodeFlops(own, below) + kEntry * own * (own / 2 + below);
}

/// Whether a column is so short, and its parent so long, that it will be a node of its own with one update each to
/// several large blocks. A linear program has one for each variable.
inline bool isStray(int below, int belowParent) {
  constexpr int kShort = 4;
  constexpr int kLong = 64;
  return below <= kShort && belowParent >= kLong;
}

/// Whether a factor is so sparse that scalar code, column by column, beats nodal matrices.
inline bool preferColumns(double size, double flops, double strays) {
  constexpr double kFlopsPerStray = 700;
  constexpr double kFlopsPerColumn = 120;
  constexpr double kFlopsForSetUp = 2000;
  // A job that is too small for a second thread gains less from nodes, and its solves lose by their padding.
  constexpr double kFlopsForOneThread = 5e5;
  constexpr double kFlopsPerColumnOnOneThread = 260;
  return flops < (flops < kFlopsForOneThread ? kFlopsPerColumnOnOneThread : kFlopsPerColumn) * size +
                     kFlopsPerStray * strays + kFlopsForSetUp;
}

}  // namespace dagchol::cost
