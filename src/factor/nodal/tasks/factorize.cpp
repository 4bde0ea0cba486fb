// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/factorize.h"

#include "factor/nodal/tasks/block_arithmetic.h"
#include "factor/nodal/tasks/pivoted_node.h"
#include "runtime/float_mode.h"

namespace dagchol {
namespace {

/// The nodes that changed values reach, and the subtrees whose elements they need but which were not kept.
template <class Scalar>
BlockTasks::Selection selectChanged(const SymbolicFactor& symbolic, const Array<char>& changed,
                                    const Workspace<Scalar>& workspace) {
  const AssemblyTree& tree = symbolic.tree;
  const BlockDag& dag = symbolic.dag;
  BlockTasks::Selection selection{Array<char>(symbolic.subtrees.list.size(), 0), Array<char>(dag.tops.size(), 0)};
  Array<char> reached(tree.nodes(), 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    for (Index k = tree.first[node]; k < tree.first[node + 1]; ++k) reached[node] |= changed[tree.order[k]];
    if (!reached[node]) continue;
    if (tree.parent[node] != kNone) reached[tree.parent[node]] = 1;
    const Index top = dag.topOfNode[node];
    (top == kNone ? selection.subtrees[symbolic.subtrees.ofNode[node]] : selection.tops[top]) = 1;
  }
  for (Index block = 0; block < dag.blocks(); ++block) {
    if (!selection.tops[dag.panelOf(block).top]) continue;
    for (const Update& update : dag.updates(block)) {
      if (update.panel != kNone) break;
      const Index subtree = symbolic.subtrees.ofNode[update.node];
      if (!update.isFromLeaves() && !workspace.elements[subtree]) selection.subtrees[subtree] = 1;
    }
  }
  return selection;
}

Index nodesIn(const BlockTasks::Selection& selection, const Subtrees& subtrees) {
  auto count = static_cast<Index>(std::count(selection.tops.begin(), selection.tops.end(), 1));
  for (std::size_t k = 0; k < subtrees.list.size(); ++k) {
    if (selection.subtrees[k]) count += subtrees.list[k].endNode - subtrees.list[k].firstNode;
  }
  return count;
}

}  // namespace

template <class Scalar>
FactorizeResult factorize(NodalFactor<Scalar>& factor, const Values<Scalar>& values, Workspace<Scalar>& workspace,
                          const NodalRequest& request, const Executor& executor, Monitor& monitor) {
  using Real = RealOf<Scalar>;
  const SymbolicFactor& symbolic = factor.symbolic;
  factor.prepare(request.pivoting, executor);
  if (sizeOf(workspace.scratch) < executor.threads()) workspace.scratch.resize(executor.threads());
  workspace.pivotingPool.reclaim();
  if (!request.changed || workspace.elements.size() != symbolic.subtrees.list.size()) {
    workspace.elements.assign(symbolic.subtrees.list.size(), nullptr);
    workspace.elementPool.reclaim();
  }
  Factorization<Scalar> run{factor,
                            values,
                            workspace,
                            {static_cast<Real>(request.pivotThreshold), static_cast<Real>(request.negligible)},
                            request.takesZeroPivots,
                            request.memoryLimit,
                            request.mostWidenedEntries};

  run.progress = &monitor.progress();
  std::optional<BlockTasks::Selection> selection;
  if (request.changed) selection = selectChanged(symbolic, *request.changed, workspace);
  Array<NodePivoting<Scalar>> jobs;
  Array<StagedJob*> jobOfTop;
  if (request.pivoting) {
    jobs.reserve(symbolic.dag.tops.size());
    for (const TopNode& top : symbolic.dag.tops) jobOfTop.push_back(&jobs.emplace_back(run, top.node));
  }
  BlockArithmetic<Scalar> arithmetic(run, request.keepElements);
  BlockTasks tasks(symbolic, arithmetic, monitor, selection ? &*selection : nullptr, std::move(jobOfTop),
                   executor.threads());
  {
    const FloatMode mode(request.flush);
    executor.run(tasks);
  }

  const Index failed = run.failure.culprit() != kNone ? run.failure.culprit() : run.zeroPivot.culprit();
  if (failed != kNone) return {symbolic.tree.order[failed], 0};
  if (request.pivoting) factor.adoptPivotOrder(executor);
  factor.isComplete = true;
  return {kNone, selection ? nodesIn(*selection, symbolic.subtrees) : symbolic.tree.nodes()};
}

template <class Scalar>
bool mayFlush(const Values<Scalar>& values, const Executor& executor) {
  const auto smallest = std::sqrt(std::numeric_limits<RealOf<Scalar>>::min());
  return executor.countWhere(sizeOf(values.diagonal), [=, diagonal = values.diagonal.data()](Index k) {
    return magnitude(diagonal[k]) < smallest || magnitude(diagonal[k]) > 1 / smallest;
  }) == 0;
}

#define DAGCHOL_DEFINE(Scalar)                                                                        \
  template FactorizeResult factorize(NodalFactor<Scalar>&, const Values<Scalar>&, Workspace<Scalar>&, \
                                     const NodalRequest&, const Executor&, Monitor&);                 \
  template bool mayFlush(const Values<Scalar>&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
