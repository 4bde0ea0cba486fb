// SPDX-License-Identifier: MPL-2.0
// The entry points that need no values, and so serve every scalar type.
#include "analysis/order/pivot_order.h"
#include "cost/cost_model.h"
#include "engine/guarded.h"
#include "factor/settings.h"
#include "matrix/index_array.h"
#include "matrix/input.h"
#include "runtime/threads.h"

namespace dagchol {

Status checkPattern(const MatrixView& matrix, Report& report, const Settings& settings) {
  return guarded(report, settings.throws, [&] {
    readPattern(matrix);
    return Status::Success;
  });
}

bool orderUnknowns(const MatrixView& matrix, const Settings& settings, IndexArray order) {
  return reading(settings, [&] {
    checkSettings(settings);
    const Eigen::DagOptions& options = settings.options;
    const Pattern pattern = readPattern(matrix);
    PivotOrderRequest request;
    request.ordering.method = options.ordering;
    request.ordering.manyFactorizations = options.manyFactorizations;
    request.ordering.flopCost = cost::kSimplicialFlopCost;
    request.emptyDiagonals = EmptyDiagonals::AfterNeighbours;
    Threads threads;
    const double seconds = cost::analysisSeconds(pattern.size(), pattern.entries());
    const Array<Index> unknowns =
        choosePivotOrder(pattern, request, ForkJoin(*threads.executorFor(seconds, settings))).unknowns();
    for (Index k = 0; k < pattern.size(); ++k) write(order, k, unknowns[k]);
  });
}

}  // namespace dagchol
