// SPDX-License-Identifier: MPL-2.0
#include <iostream>

#include "contenders/field.h"
#include "contenders/modules.h"
#include "programs/io/output_file.h"
#include "sections/sections.h"

namespace dagchol::bench {
namespace {

using NamedResults = std::vector<std::pair<std::string, Results>>;

/// Races those of the user's contenders that are not `unsuited`.
NamedResults raceEach(const Problems& problems, bool definite, const Names& unsuited, const Context& context) {
  Names contenders;
  for (const std::string& name : context.arguments.contenders) {
    if (!contains(unsuited, name)) contenders.push_back(name);
  }
  NamedResults all;
  for (const Problem& problem : problems) {
    const Stopwatch watch;
    all.emplace_back(problem.name, raceField(problem, definite, contenders, context.machine));
    // The tables come only at the end.
    std::cerr << "(" << problem.name << " took " << std::lround(watch.seconds()) << " s)\n";
  }
  return all;
}

/// "A", or "the best of A, B and C".
std::string peersIn(const NamedResults& all) {
  Names names;
  for (const auto& [problem, results] : all) {
    for (const auto& [name, figures] : results.byName) {
      if (name.rfind("Dag", 0) != 0 && name != revisionName() && !contains(names, name)) names.push_back(name);
    }
  }
  std::string list = names.size() > 1 ? "the best of " : "";
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (k > 0) list += k + 1 < names.size() ? ", " : " and ";
    list += names[k];
  }
  return list;
}

Table speedUpsOver(Measurement Results::*other, const std::string& key, const std::string& name,
                   const NamedResults& all) {
  Table table{
      key,
      "Speed-up over " + name,
      {"factorize again", "whole job", "analysis", "1 solve", "32 solves", "first factorize", "memory / theirs"}};
  for (const auto& [problem, results] : all) {
    const Measurement& ours = results.ours;
    const Measurement& theirs = results.*other;
    using M = Measurement;
    std::vector<Cell> cells;
    for (const Figure figure : {&M::again, &M::whole, &M::analysis, &M::solve, &M::solveMany, &M::first}) {
      cells.push_back(speedUp(theirs.*figure, ours.*figure));
    }
    cells.push_back(costRatio(ours.bytes, theirs.bytes));
    table.add(problem, cells);
  }
  return table;
}

Table scalingOf(const std::string& key, const NamedResults& all) {
  Table table{key, "Threads and right-hand sides", {"speed-up over one thread", "2 solves / 1", "32 solves / 1"}};
  for (const auto& [problem, results] : all) {
    const Measurement& ours = results.ours;
    table.add(problem, {speedUp(results.oursOnOneThread, ours.again), costRatio(ours.solveTwo, ours.solve),
                        costRatio(ours.solveMany, ours.solve)});
  }
  return table;
}

Table timesOf(const std::string& key, const NamedResults& all, const Machine& machine) {
  Table table{
      key,
      "Milliseconds, each at its best setting; the FMA peak is " + Cell{machine.peakFlops / 1e9}.text() + " Gflop/s",
      {"flops", "analysis", "first", "again", "1 solve", "32 solves", "peak MB", "backward error", "FMA peak"}};
  for (const auto& [problem, results] : all) {
    for (const auto& [name, m] : results.byName) {
      std::vector<Cell> cells{{m.flops}};
      for (const double seconds : {m.analysis, m.first, m.again, m.solve, m.solveMany})
        cells.push_back({1e3 * seconds});
      cells.insert(cells.end(), {{m.bytes / 1e6}, {m.error}, percent(m.flops / m.again, machine.peakFlops)});
      table.add(std::string(problem).append(", ").append(name), cells);
    }
  }
  return table;
}

/// Returns the table of speed-ups over the peers.
Table publishRaces(const std::string& key, const NamedResults& all, const Context& context) {
  Table peers = speedUpsOver(&Results::bestPeer, key, peersIn(all), all);
  context.report.publish(peers);
  context.report.publish(speedUpsOver(&Results::revision, key + "-revision", revisionName(), all));
  context.report.publish(scalingOf(key + "-scaling", all));
  context.report.publish(timesOf(key + "-times", all, context.machine));
  return peers;
}

}  // namespace

void compareDefinite(const Context& context) {
  const Table speedUps = publishRaces("definite", raceEach(context.problems.definite, true, {}, context), context);
  const std::string& chart = context.arguments.chart;
  if (!chart.empty() && !speedUps.empty()) cli::writeWholeFile(chart, speedUps.chart());
}

void compareIndefinite(const Context& context) {
  // SimplicialLDLT does not pivot.
  publishRaces("indefinite", raceEach(context.problems.indefinite, false, {"simplicial"}, context), context);
}

void compareLinearPrograms(const Context& context) {
  publishRaces("transport", raceEach(context.problems.linearPrograms, false, {"mumps"}, context), context);
}

}  // namespace dagchol::bench
