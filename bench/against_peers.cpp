// SPDX-License-Identifier: MPL-2.0
#include <iostream>

#include "sections.h"

namespace dagchol::bench {
namespace {

/// Beyond this SimplicialLLT takes minutes, and is far behind the other peers.
constexpr double kLongestSimplicialFlops = 1e10;
constexpr double kMegabyte = 1e6;

template <class Make>
std::vector<MakeContender> everySetting(const Machine& machine, const Make& make) {
  std::vector<MakeContender> settings;
  for (const PeerOrdering ordering : {PeerOrdering::Metis, PeerOrdering::Own}) {
    settings.emplace_back([=] { return make(ordering, machine.threads); });
    if (machine.threads > 1) settings.emplace_back([=] { return make(ordering, 1); });
  }
  return settings;
}

/// The peers take minutes for each problem, and the tables come only at the end.
LowerMatrix announced(const Problem& problem) {
  std::cerr << "(measuring " << problem.name << ")\n";
  return problem.make();
}

Table timesTable(const std::string& title) {
  return {title + ": milliseconds, each at its best setting",
          {"flops", "analysis", "first", "again", "1 solve", "32 solves", "peak MB", "backward error", "FMA peak"}};
}

void addTimes(Table& table, const std::string& name, const Measurement& m, const Machine& machine) {
  if (m.again == kNotMeasured) return;
  table.add(name, {{m.flops},
                   {1e3 * m.analysis},
                   {1e3 * m.first},
                   {1e3 * m.again},
                   {1e3 * m.solve},
                   {1e3 * m.solveMany},
                   {m.bytes / kMegabyte},
                   {m.error},
                   percent(m.flops / m.again, machine.peakFlops)});
}

}  // namespace

Table compareDefinite(const Problems& problems, const Machine& machine) {
  Table times = timesTable("Positive definite");
  Table speedUps("DagLLT's speed-up over the best peer",
                 {"factorize again", "first factorize", "1 solve", "32 solves", "whole job"});
  Table others("DagLLT's threads and memory",
               {std::to_string(machine.threads) + " threads against 1", "memory / CHOLMOD's"});
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = announced(problem);
    Measurement ours, alone, supernodal, multifrontal, simplicial;
    const auto improve = [&](Measurement& best, const std::vector<MakeContender>& settings, double peakFlops) {
      best.improve(measureBest(matrix, settings, peakFlops));
    };
    for (int round = 0; round < machine.rounds; ++round) {
      improve(ours, {[&] { return dagLlt(matrix, machine.threads); }}, machine.peakFlops);
      improve(alone, {[&] { return dagLlt(matrix, 1); }}, machine.peakFlops);
      improve(
          supernodal,
          everySetting(machine, [&](PeerOrdering ordering, int threads) { return cholmod(matrix, ordering, threads); }),
          machine.peakFlops);
    }
    // These two get one round, for the time that they take.
    improve(multifrontal,
            everySetting(machine,
                         [&](PeerOrdering ordering, int threads) { return mumps(matrix, true, ordering, threads); }),
            machine.peakFlops);
    if (ours.flops < kLongestSimplicialFlops)
      improve(simplicial, {[&] { return simplicialLlt(matrix); }}, machine.peakFlops);

    addTimes(times, problem.name + ", DagLLT", ours, machine);
    addTimes(times, problem.name + ", CHOLMOD", supernodal, machine);
    addTimes(times, problem.name + ", MUMPS", multifrontal, machine);
    addTimes(times, problem.name + ", SimplicialLLT", simplicial, machine);
    Measurement peer = supernodal;
    peer.improve(multifrontal);
    peer.improve(simplicial);
    speedUps.add(problem.name,
                 {ratio(peer.again, ours.again), ratio(peer.first, ours.first), ratio(peer.solve, ours.solve),
                  ratio(peer.solveMany, ours.solveMany), ratio(peer.whole, ours.whole)});
    others.add(problem.name, {ratio(alone.again, ours.again), ratio(ours.bytes, supernodal.bytes)});
  }
  speedUps.print();
  others.print();
  times.print();
  return speedUps;
}

void compareIndefinite(const Problems& problems, const Machine& machine) {
  Table times = timesTable("Indefinite");
  Table speedUps("DagLDLT against MUMPS", {"speed-up, factorize again", "speed-up, whole job", "memory / MUMPS's"});
  for (const Problem& problem : problems) {
    const LowerMatrix matrix = announced(problem);
    Measurement ours, peer;
    for (int round = 0; round < machine.rounds; ++round) {
      ours.improve(measureBest(matrix, {[&] { return dagLdlt(matrix, machine.threads); }}, machine.peakFlops));
      // Its own ordering comes first, being the one that copes with hard matrices.
      auto settings = everySetting(
          machine, [&](PeerOrdering ordering, int threads) { return mumps(matrix, false, ordering, threads); });
      std::reverse(settings.begin(), settings.end());
      peer.improve(measureBest(matrix, settings, machine.peakFlops));
    }
    addTimes(times, problem.name + ", DagLDLT", ours, machine);
    addTimes(times, problem.name + ", MUMPS", peer, machine);
    speedUps.add(problem.name,
                 {ratio(peer.again, ours.again), ratio(peer.whole, ours.whole), ratio(ours.bytes, peer.bytes)});
  }
  speedUps.print();
  times.print();
}

}  // namespace dagchol::bench
