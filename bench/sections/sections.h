// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "arguments.h"
#include "catalogue.h"
#include "measure.h"
#include "report.h"

namespace dagchol::bench {

/// What a section is asked to measure, and where its tables go.
struct Context {
  Arguments arguments;
  Catalogue problems;
  Machine machine;
  Report report;

  /// Publishes the table with a row for each problem. `measure(matrix, machine)` returns an array of cells, and runs
  /// in a process of its own.
  template <class Measure>
  void tabulate(Table table, const Problems& chosen, const Measure& measure) const {
    for (const Problem& problem : chosen) {
      const LowerMatrix matrix = problem.make();
      const auto cells = inChild([&] { return measure(matrix, machine); });
      if (cells) table.add(problem.name, {cells->begin(), cells->end()});
    }
    report.publish(table);
  }
};

/// DagLLT beside the peers and another revision.
void compareDefinite(const Context& context);
/// DagLDLT beside MUMPS and another revision.
void compareIndefinite(const Context& context);
/// DagLDLT beside SimplicialLDLT and another revision.
void compareLinearPrograms(const Context& context);
/// A DagLDLT that has factorized other values beside a fresh one.
void compareReuse(const Context& context);
/// DagLLT beside SimplicialLLT, where calls are so short that they must be timed in batches.
void compareSmall(const Context& context);
/// The nested dissection beside METIS_NodeND.
void compareDissection(const Context& context);
/// The analysis at two sizes.
void measureAnalysisGrowth(const Context& context);
/// Other classes, scalars and members beside DagLLT's factorization in double precision.
void compareVariants(const Context& context);
/// factorizeChanged() beside factorize().
void measureChangedElement(const Context& context);
/// Solves through matrixL() and matrixU(), and the factorizations after them.
void measureAccessors(const Context& context);
/// factorize() with couplings that the analysis has not seen.
void measureChangedPatterns(const Context& context);
/// rankUpdate() beside cholmod_updown and a refactorization.
void compareUpdates(const Context& context);
void measureCopies(const Context& context);
/// load() beside compute().
void measureStorage(const Context& context);
/// Sparse right-hand sides, inverseBlock() and inverseProduct() beside dense solves.
void measureFewEntries(const Context& context);
void measureMixedPrecision(const Context& context);
/// lowRank beside the plain factor and MUMPS's low-rank one.
void measureLowRank(const Context& context);
void measureLowRankGrowth(const Context& context);
void countSolveAllocations(const Context& context);
void simulateManyCores(const Context& context);

}  // namespace dagchol::bench
