// SPDX-License-Identifier: MPL-2.0
#include "distributed/plan/factor_plan.h"

#include <numeric>

namespace dagchol::distributed {
namespace {

/// More epochs free the copies sooner; fewer make longer tasks.
constexpr Index kEpochs = 384;
/// The ring holds this share of what a rank owns, and at least this many of its largest epoch. A larger ring lets a
/// rank work further ahead of the others.
constexpr double kRingShare = 1.0 / 20;
constexpr double kRingEpochs = 2.5;

Offset entriesOfFactor(const SymbolicFactor& symbolic) {
  Offset entries = 0;
  for (Index node = 0; node < symbolic.tree.nodes(); ++node) entries += symbolic.shape(node).entries();
  return entries;
}

FlowRequest requestFor(const SourceOrder& order, bool withDiagonal) {
  FlowRequest request{order, kEpochs};
  request.namesInverses = true;
  request.namesPivots = withDiagonal;
  return request;
}

}  // namespace

FactorPlan::FactorPlan(const SymbolicFactor& symbolic, const SourceOrder& order, bool withDiagonal, int rankCount)
    : ranks(rankCount),
      mapping(mapToRanks(symbolic, ranks)),
      stream(symbolic, requestFor(order, withDiagonal)),
      rankOfTask(stream.flow().tasks()),
      entries(stream.flow().data()) {
  for (Index task = 0; task < sizeOf(rankOfTask); ++task) {
    const BlockFlow::Job& job = stream.job(task);
    rankOfTask[task] = (job.kind == BlockFlow::Job::kSubtree ? mapping.ofSubtree : mapping.ofBlock)[job.which];
  }
  const BlockDag& dag = symbolic.dag;
  const FlowData data(symbolic);
  for (Index k = 0; k < sizeOf(symbolic.subtrees.list); ++k) entries[k] = symbolic.subtrees.list[k].rootEntries;
  for (Index block = 0; block < dag.blocks(); ++block) {
    const TopNode& top = dag.topOf(block);
    const Index width = top.shape.panelEnd(dag.panelOf(block).index) - top.shape.panelStart(dag.panelOf(block).index);
    const Index height = top.rowEnd(dag.rowBlockOf(block)) - top.rowStart(dag.rowBlockOf(block));
    entries[data.block(block)] = Offset{top.shape.padded(height)} * width;
    entries[data.pivots(dag.panelOfBlock[block])] = entries[data.inverses(dag.panelOfBlock[block])] = width;
  }
}

RankLayout::RankLayout(const SymbolicFactor& symbolic, const FactorPlan& plan, int rank, RankProgram& program)
    : place(FlowData(symbolic).pivots(0), kNone) {
  const FlowData data(symbolic);
  // First the places within each epoch's room.
  Array<Offset> room(program.epochs(), 0);
  Array<std::pair<Index, Index>> passing;
  for (const RankProgram::Action& action : program.actions) {
    const Index datum = program.dataOf(action)[0];
    const bool isElement = action.kind == RankProgram::Action::kRun && datum < data.block(0);
    const bool isCopy = action.kind == RankProgram::Action::kReceive && datum < sizeOf(place);
    if (!isElement && !isCopy) continue;
    place[datum] = room[action.epoch];
    room[action.epoch] += plan.entries[datum];
    passing.emplace_back(datum, action.epoch);
  }

  const double share = static_cast<double>(entriesOfFactor(symbolic)) / plan.ranks;
  const auto largest = static_cast<double>(*std::max_element(room.begin(), room.end()));
  const auto ring = static_cast<Offset>(std::max(kRingShare * share, kRingEpochs * largest));
  // Positions along the unrolled ring, which skip its end where an epoch would not fit.
  Array<Offset> start(room.size());
  Offset next = 0;
  Offset lap = 0;
  Index overwritten = 0;
  for (Index epoch = 0; epoch < sizeOf(room); ++epoch) {
    if (next + room[epoch] > lap + ring) next = lap += ring;
    start[epoch] = next;
    next += room[epoch];
    entries = std::max(entries, next - lap);
    while (overwritten < epoch && start[overwritten] + ring < next) ++overwritten;
    program.awaited[epoch] = std::max(program.awaited[epoch], overwritten);
  }
  for (const auto& [datum, epoch] : passing) place[datum] += ring == 0 ? 0 : start[epoch] % ring;

  for (Index block = 0; block < symbolic.dag.blocks(); ++block) {
    if (plan.mapping.ofBlock[block] != rank) continue;
    place[data.block(block)] = entries;
    entries += plan.entries[data.block(block)];
  }
}

}  // namespace dagchol::distributed
