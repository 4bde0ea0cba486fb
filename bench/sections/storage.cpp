// SPDX-License-Identifier: MPL-2.0
#include <optional>
#include <sstream>

#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// A second solver for the same pattern: a copy that factorizes, against a fresh one that analyses first.
std::array<Cell, 4> secondSolver(const LowerMatrix& matrix, const Machine& machine) {
  const PeakMemory whole;
  Llt original;
  computeOn(machine.threads, original, matrix);
  const double originalBytes = whole.bytes();
  const PeakMemory extra;
  Llt copy(original);
  copy.factorize(matrix);
  const double copyBytes = extra.bytes();
  requireFactorOf(matrix, copy);

  const auto times =
      inTurns({[&] { original.factorize(matrix); }, [&] { requireSuccess(Llt(original)); },
               [&] { Llt(original).factorize(matrix); }, [&] { Llt().setNumThreads(machine.threads).compute(matrix); }},
              2 * machine.rounds, 0);
  return {Cell{1e3 * times[1]}, costRatio(times[1], times[0]), speedUp(times[3], times[2]),
          costRatio(copyBytes, originalBytes)};
}

/// The stream is in memory, so that no disk is measured.
std::array<Cell, 4> saveAndLoad(const LowerMatrix& matrix, const Machine& machine) {
  Llt original;
  computeOn(machine.threads, original, matrix);
  std::stringstream stream;
  std::optional<Llt> restored;
  const auto save = [&] { original.save(stream.seekp(0)); };
  const auto discard = [&] { restored.emplace().setNumThreads(machine.threads); };
  const auto load = [&] {
    restored->load(stream.seekg(0));
    requireSuccess(*restored);
  };
  const auto times = inTurns({save, discard, [&] { restored->compute(matrix); }, discard, load}, 2 * machine.rounds, 0);
  requireFactorOf(matrix, *restored);
  return {speedUp(times[2], times[4]), Cell{1e3 * times[4]}, Cell{1e3 * times[0]},
          Cell{static_cast<double>(stream.tellp()) / 1e6}};
}

}  // namespace

void measureCopies(const Context& context) {
  context.tabulate({"copies",
                    "A copy of a factorized solver",
                    {"milliseconds", "refactorizations", "copy and factorize, speed-up over compute",
                     "memory / the original's peak"}},
                   context.problems.someDefinite({"surface", "tetrahedra"}), secondSolver);
}

void measureStorage(const Context& context) {
  context.tabulate({"storage",
                    "save and load, with a stream in memory",
                    {"load's speed-up over compute", "load, milliseconds", "save, milliseconds", "MB"}},
                   context.problems.someDefinite({"surface", "stages", "elasticity", "tetrahedra"}), saveAndLoad);
}

}  // namespace dagchol::bench
