// SPDX-License-Identifier: MPL-2.0
// The entry points that need no values, and so serve every scalar type.
#include "analysis/cost_model.h"
#include "analysis/pivot_order.h"
#include "engine/index_array.h"
#include "engine/outcome.h"
#include "runtime/threads.h"

namespace dagchol {

Status checkPattern(const MatrixView& matrix, Report& report) {
  return guarded(report, [&] {
    readPattern(matrix);
    return Status::Success;
  });
}

void orderUnknowns(const MatrixView& matrix, const Eigen::DagOptions& options, IndexArray order) {
  const FloatMode mode;
  checkSettings({options});
  const Pattern pattern = readPattern(matrix);
  PivotOrderRequest request;
  request.ordering.method = options.ordering;
  request.ordering.manyFactorizations = options.manyFactorizations;
  request.ordering.flopCost = cost::kSimplicialFlopCost;
  request.emptyDiagonals = EmptyDiagonals::AfterNeighbours;
  Threads threads;
  const double seconds = cost::kAnalysisEntry * (static_cast<double>(pattern.size()) + pattern.entries());
  const std::vector<Index> unknowns =
      choosePivotOrder(pattern, request, ForkJoin(*threads.executorFor(seconds, {options}))).unknowns();
  for (Index k = 0; k < pattern.size(); ++k) write(order, k, unknowns[k]);
}

}  // namespace dagchol
