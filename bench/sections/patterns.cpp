// SPDX-License-Identifier: MPL-2.0
#include "sections/contacts.h"
#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

constexpr int kContacts = 100;
constexpr int kContactSteps = 3;

/// Each step has contacts of its own in the place of the last step's. The figures are of all steps together.
std::array<Cell, 3> stepThrough(const LowerMatrix& matrix, const Machine& machine,
                                Eigen::SparseMatrix<double> (Contacts::*draw)(int)) {
  Contacts contacts(matrix);
  Llt solver;
  computeOn(machine.threads, solver, matrix);
  double stepSeconds = 0;
  double againSeconds = 0;
  double freshSeconds = 0;
  double flops = 0;
  double freshFlops = 0;
  for (int step = 0; step < kContactSteps * machine.rounds; ++step) {
    const LowerMatrix changed = withSprings(matrix, (contacts.*draw)(kContacts));
    stepSeconds += secondsOf([&] { solver.factorize(changed); });
    requireFactorOf(changed, solver);
    flops += solver.statistics().flops;
    Llt fresh;
    freshSeconds += secondsOf([&] { computeOn(machine.threads, fresh, changed); });
    againSeconds += bestSecondsOf([&] { fresh.factorize(changed); }, 2, 0);
    freshFlops += fresh.statistics().flops;
  }
  return {costRatio(stepSeconds, againSeconds), costRatio(stepSeconds, freshSeconds), costRatio(flops, freshFlops)};
}

}  // namespace

void measureChangedPatterns(const Context& context) {
  const auto tabulate = [&](const char* key, const char* which, auto draw) {
    context.tabulate(
        {key,
         "factorize with " + std::to_string(kContacts) + " new couplings of " + which + " unknowns",
         {"refactorizations", "time / a fresh compute's", "flops / a fresh ordering's"}},
        context.problems.someDefinite({"surface", "cloth"}),
        [=](const LowerMatrix& matrix, const Machine& machine) { return stepThrough(matrix, machine, draw); });
  };
  tabulate("patterns-near", "nearby", &Contacts::near);
  tabulate("patterns-far", "distant", &Contacts::far);
}

}  // namespace dagchol::bench
