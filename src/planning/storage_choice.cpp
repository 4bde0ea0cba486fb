// SPDX-License-Identifier: MPL-2.0
#include "planning/storage_choice.h"

#include "cost/cost_model.h"
#include "factor/columns/column_decomposition.h"
#include "factor/nodal/nodal_decomposition.h"
#include "support/test_hooks.h"

namespace dagchol {
namespace {

double straysOf(const EliminationTree& tree) {
  Index strays = 0;
  for (Index k = 0; k < sizeOf(tree.parent); ++k)
    strays += tree.parent[k] != kNone && cost::isStray(tree.below[k], tree.below[tree.parent[k]]);
  return strays;
}

bool suitsColumns(const Problem& problem, const OrderStrategy& strategy, const EliminationTree& tree,
                  const Eigen::DagOptions& options) {
  // Options that only mean something for blocks are taken as a wish for them.
  const bool wantsBlocks = options.blockSize > 0 || options.kernels != Eigen::DagKernels::Auto ||
                           (options.lowRank && testHooks().lowThresholds);
  const bool needsBlocks = strategy.pivoting || problem.interior() < problem.size();
  return problem.size() == 0 ||
         (!wantsBlocks && !needsBlocks && cost::preferColumns(problem.size(), tree.flops, straysOf(tree)));
}

}  // namespace

template <class Scalar>
std::unique_ptr<Decomposition<Scalar>> layOut(const Problem& problem, const OrderStrategy& strategy, const Job& job) {
  Analysis analysis(problem, strategy, kFlopCost<Scalar>, job);
  PivotOrder& order = analysis.order;
  std::unique_ptr<Decomposition<Scalar>> result;
  if (suitsColumns(problem, strategy, order.ordering.tree, job.settings.options)) {
    order.separateUnknowns();
    result = std::make_unique<ColumnDecomposition<Scalar>>(std::move(analysis.layout), std::move(order.ordering.order),
                                                           order.ordering.tree);
  } else {
    const Kernels<Scalar>& kernels = chooseKernels<Scalar>(analysis.layout.kernels, problem.form.hermitian);
    SymbolicFactor symbolic = analysis.partition(kernels.shift(), SubtreeKinds::Any);
    result = std::make_unique<NodalDecomposition<Scalar>>(
        std::move(analysis.layout), std::move(symbolic), kernels,
        order.fixed ? std::move(order.ordering.order) : Array<Index>(), analysis.loops());
  }
  result->layout.predicted.analysisSeconds = analysis.finish();
  return result;
}

template <class Scalar>
std::unique_ptr<Decomposition<Scalar>> layOut(const Problem& problem, Outline outline, const Job& job) {
  const Pattern& pattern = *problem.pattern;
  Layout layout{problem, outline.origin,   outline.kernels, {outline.columns.flops, pattern.entries(), outline.method},
                {},      outline.inColumns};
  layout.predicted.factorNonZeros = outline.columns.nonZeros;
  layout.predicted.flops = outline.columns.flops;
  layout.predicted.ordering = outline.method;
  if (outline.inColumns) {
    auto result = std::make_unique<ColumnDecomposition<Scalar>>(std::move(layout), std::move(outline.tree.order),
                                                                outline.columns);
    requireValid(result->structure().row == outline.tree.rowList, "its columns are not those of the factor");
    return result;
  }
  const auto executor = job.executorFor(cost::analysisSeconds(0, pattern.entries()));
  const Kernels<Scalar>& kernels = chooseKernels<Scalar>(outline.kernels, problem.form.hermitian);
  SymbolicFactor symbolic = analyzeTree(pattern, std::move(outline.tree), outline.columns.flops,
                                        {outline.blockSize, 0, kernels.shift()}, ForkJoin(*executor));
  return std::make_unique<NodalDecomposition<Scalar>>(std::move(layout), std::move(symbolic), kernels,
                                                      std::move(outline.shownOrder), ForkJoin(*executor));
}

#define DAGCHOL_DEFINE(Scalar)                                                                              \
  template std::unique_ptr<Decomposition<Scalar>> layOut(const Problem&, const OrderStrategy&, const Job&); \
  template std::unique_ptr<Decomposition<Scalar>> layOut(const Problem&, Outline, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
