// SPDX-License-Identifier: MPL-2.0
#include "distributed/spread_factor.h"

#include "distributed/plan/source_order.h"
#include "factor/nodal/tasks/block_arithmetic.h"

namespace dagchol::distributed {
namespace {

/// The analysis as one rank uses it: only its own subtrees take room, and their elements lie in its ring.
SymbolicFactor localize(SymbolicFactor symbolic, const SourceOrder& order, Form form, const Communicator& ranks) {
  adaptUpdates(symbolic, order);
  const FactorPlan plan(symbolic, order, form.withDiagonal, ranks.size());
  RankProgram program = plan.programOf(ranks.rank());
  const RankLayout layout(symbolic, plan, ranks.rank(), program);
  for (Index node = 0; node < symbolic.tree.nodes(); ++node) {
    const Index subtree = symbolic.subtrees.ofNode[node];
    const bool stored = subtree != kNone && plan.mapping.ofSubtree[subtree] == ranks.rank();
    symbolic.offset[node + 1] = symbolic.offset[node] + (stored ? symbolic.shape(node).entries() : 0);
    ElementPlace& place = symbolic.subtrees.place[node];
    if (subtree != kNone && place.store == ElementPlace::kRoot) place.offset += layout.place[subtree];
  }
  return symbolic;
}

}  // namespace

template <class Scalar>
SpreadFactor<Scalar>::SpreadFactor(const Communicator& communicator, SymbolicFactor symbolic,
                                   const Kernels<Scalar>& kernels, Form form)
    : ranks(communicator),
      order(interleaveBranches(symbolic)),
      nodal(localize(std::move(symbolic), order, form, ranks), kernels, form),
      plan(nodal.symbolic, order, form.withDiagonal, ranks.size()),
      m_program(plan.programOf(ranks.rank())),
      m_layout(nodal.symbolic, plan, ranks.rank(), m_program),
      m_places{nodal.symbolic.dag, {}} {}

template <class Scalar>
Offset SpreadFactor<Scalar>::bytes() const {
  const SymbolicFactor& symbolic = nodal.symbolic;
  const Offset entries = symbolic.offset.back() + m_layout.entries + Offset{2} * symbolic.tree.size();
  return entries * Offset{sizeof(Scalar)} + static_cast<Offset>(symbolic.bytes());
}

template <class Scalar>
Index SpreadFactor<Scalar>::firstOf(Index panel) const {
  const BlockDag& dag = nodal.symbolic.dag;
  const TopNode& top = dag.tops[dag.panels[panel].top];
  return nodal.symbolic.tree.first[top.node] + top.shape.panelStart(dag.panels[panel].index);
}

template <class Scalar>
Block<Scalar> SpreadFactor<Scalar>::block(Index which) const {
  const BlockDag& dag = nodal.symbolic.dag;
  const TopNode& top = dag.topOf(which);
  const Index rowBlock = dag.rowBlockOf(which);
  return Block<Scalar>::inStrips(m_places.data[which], top.rowEnd(rowBlock) - top.rowStart(rowBlock),
                                 widthOf(dag.panelOfBlock[which]), top.shape.shift);
}

template <class Scalar>
void SpreadFactor<Scalar>::allocate() {
  const FlowData data(nodal.symbolic);
  nodal.prepare(false, Executor::serial());
  m_memory.reserve(m_layout.entries * kParts<Scalar>);
  m_workspace.elements.assign(nodal.symbolic.subtrees.list.size(), &m_memory);
  m_places.data.assign(nodal.symbolic.dag.blocks(), nullptr);
  for (Index which = 0; which < sizeOf(m_places.data); ++which) {
    const Offset place = m_layout.place[data.block(which)];
    if (place != kNone) m_places.data[which] = m_memory.data() + place * kParts<Scalar>;
  }
}

template <class Scalar>
Bytes SpreadFactor<Scalar>::bytesOf(Index datum) {
  const FlowData data(nodal.symbolic);
  const Offset count = plan.entries[datum] * Offset{sizeof(Scalar)};
  if (datum < data.pivots(0)) return {m_memory.data() + m_layout.place[datum] * kParts<Scalar>, count};
  if (datum < data.inverses(0)) return {&nodal.diagonal.pivots[firstOf(datum - data.pivots(0))], count};
  return {&nodal.diagonal.inverse[firstOf(datum - data.inverses(0))], count};
}

template <class Scalar>
Index SpreadFactor<Scalar>::factorize(const Values<Scalar>& values, const RankWorkers& workers, Monitor& monitor) {
  allocate();
  if (sizeOf(m_workspace.scratch) < workers.count()) m_workspace.scratch.resize(workers.count());
  Factorization<Scalar> run{nodal, values, m_workspace, {}};
  BlockArithmetic<Scalar> arithmetic(run, true, &m_places);
  double seconds = 0;
  for (Index task = 0; monitor.wantsProgress() && task < sizeOf(plan.rankOfTask); ++task)
    seconds += plan.rankOfTask[task] == ranks.rank() ? plan.stream.seconds(task) : 0;
  monitor.expect(seconds);
  workers.run(
      m_program, [this](Index datum) { return bytesOf(datum); }, Delivery::OnRequest,
      [&](Index task, int worker) { plan.stream.run(task, arithmetic, monitor, worker); });

  // What follows a failure is computed from rubbish and may fail too, but what precedes it is right on every rank.
  const Array<Offset> failures = ranks.gather(run.failure.culprit() == kNone ? INT32_MAX : run.failure.culprit());
  const Offset failed = *std::min_element(failures.begin(), failures.end());
  if (failed != INT32_MAX) return static_cast<Index>(failed);
  for (Array<Scalar>* numbers : {&nodal.diagonal.pivots, &nodal.diagonal.inverse}) {
    forOthersPositions([&](Index first, Index end) { std::fill_n(numbers->data() + first, end - first, Scalar(0)); });
    ranks.overlay(numbers->data(), numbers->size() * sizeof(Scalar));
  }
  return kNone;
}

DAGCHOL_INSTANTIATE(SpreadFactor);

}  // namespace dagchol::distributed
