// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/block_operations.h"

#include "cost/cost_model.h"

namespace dagchol {

void BlockOperations::apply(Index block, const Operation& operation, Source next, int worker) {
  switch (operation.kind) {
    case TaskKind::UpdateBetween:
      return updateBetween(block, *operation.source.update, next, worker);
    case TaskKind::UpdateInternal:
      return updateInternal(block, operation.source.panel, next, worker);
    case TaskKind::FactorizeBlock:
      return factorizeBlock(block, worker);
    case TaskKind::SolveBlock:
      return solveBlock(block, worker);
    default:
      if (operation.source.update) return addElement(block, *operation.source.update, worker);
      return loadBlock(block, worker);
  }
}

Index OperationLists::count(Index block) const {
  const BlockDag& dag = m_symbolic.dag;
  return 1 + dag.updates(block).size() + (isFactorizedInBlocks(dag.topOf(block)) ? dag.panelOf(block).index + 1 : 0);
}

Operation OperationLists::at(Index block, Index step) const {
  const BlockDag& dag = m_symbolic.dag;
  const Span<const Update> updates = dag.updates(block);
  if (step > 0 && step <= updates.size()) {
    const Update& update = updates[step - 1];
    if (update.isFromLeaves())
      return {TaskKind::UpdateBetween, {&update}, cost::kNode * (update.endRow - update.firstRow)};
    const double entries = static_cast<double>(update.endRow - update.firstRow) * (update.endCol - update.firstCol);
    if (update.panel == kNone) return {TaskKind::Assemble, {&update}, cost::kScatter * entries};
    const Index width = dag.tops[dag.panels[update.panel].top].shape.width;
    return {TaskKind::UpdateBetween, {&update}, (cost::kScatter + 2 * cost::kFlop * width) * entries};
  }

  const TopNode& top = dag.topOf(block);
  const Index panel = dag.panelOf(block).index;
  const Index rowBlock = dag.rowBlockOf(block);
  const double entries = static_cast<double>(top.rowEnd(rowBlock) - top.rowStart(rowBlock)) * top.shape.width;
  const double seconds = cost::kFlop * top.shape.width * entries;
  if (step == 0) return {TaskKind::Assemble, {}, cost::kEntry * entries};
  const Index source = step - 1 - updates.size();
  if (source < panel) return {TaskKind::UpdateInternal, {nullptr, source}, 2 * seconds};
  if (rowBlock == panel) return {TaskKind::FactorizeBlock, {}, seconds / 2};
  return {TaskKind::SolveBlock, {}, seconds};
}

double OperationLists::seconds(Index block) const {
  double total = 0;
  for (Index step = 0; step < count(block); ++step) total += at(block, step).seconds;
  return total;
}

double OperationLists::totalSeconds() const {
  double total = 0;
  for (const Subtree& subtree : m_symbolic.subtrees.list) total += subtree.seconds;
  for (Index block = 0; block < m_symbolic.dag.blocks(); ++block) total += seconds(block);
  return total;
}

}  // namespace dagchol
