// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/block_flow.h"

#include <cmath>
#include <numeric>

#include "cost/cost_model.h"

namespace dagchol {
namespace {

/// Operations gather until they take this long. Longer hides the runtime's cost for a task and keeps the block in
/// cache; shorter starts them sooner.
constexpr double kTaskSeconds = 5e-4;
/// Operations that take longer than this do not wait with a solve_block for the diagonal.
constexpr double kSecondsBeforeSolve = 5e-5;
/// A node gets one thread to pivot it for each such share of a thread's work.
constexpr double kSharePerPivoter = 1.0 / 32;

}  // namespace

SourceOrder analysedSourceOrder(const SymbolicFactor& symbolic) {
  const Index subtrees = sizeOf(symbolic.subtrees.list);
  const Array<Panel>& panels = symbolic.dag.panels;
  SourceOrder order(subtrees + panels.size());
  std::iota(order.begin(), order.begin() + subtrees, 0);
  for (Index panel = 0; panel < sizeOf(panels); ++panel) order[subtrees + panels[panel].rank] = subtrees + panel;
  return order;
}

class BlockFlow::Builder {
 public:
  Builder(BlockFlow& result, const FlowRequest& request)
      : m_result(result),
        m_request(request),
        m_symbolic(result.m_symbolic),
        m_dag(m_symbolic.dag),
        m_flow(result.m_flow),
        m_data(m_symbolic),
        m_subtrees(sizeOf(m_symbolic.subtrees.list)),
        m_gathered(m_dag.blocks()) {}

  void build() {
    listDestinations();
    Offset total = 0;
    for (const Index source : m_request.sources) total += entriesOf(source);
    Offset entries = 0;
    for (const Index source : m_request.sources) {
      source < m_subtrees ? finishSubtree(source) : finishPanel(source - m_subtrees);
      for (Offset k = m_start[source]; k < m_start[source + 1]; ++k) gather(m_destinations[k]);
      entries += entriesOf(source);
      if (entries < total / m_request.epochs) continue;
      endEpoch();
      entries = 0;
    }
    endEpoch();
  }

 private:
  /// The steps [first, end) of a block whose sources are in the stream, but which are in no task yet.
  struct Gathered {
    Index first = 0;
    Index end = 1;
    double seconds = 0;
  };

  bool isSelected(Index top) const { return !m_request.selection || m_request.selection->tops[top]; }

  Offset entriesOf(Index source) const {
    if (source < m_subtrees) return m_symbolic.subtrees.list[source].rootEntries;
    const Panel& panel = m_dag.panels[source - m_subtrees];
    const NodeShape& shape = m_dag.tops[panel.top].shape;
    return Offset{shape.rows() - shape.panelStart(panel.index)} * shape.width;
  }

  /// Turns the blocks' lists of sources into the sources' lists of blocks.
  void listDestinations() {
    const auto forEachUpdate = [&](const auto& visit) {
      for (Index block = 0; block < m_dag.blocks(); ++block) {
        if (!isSelected(m_dag.panelOf(block).top)) continue;
        for (const Update& update : m_dag.updates(block)) visit(sourceOf(m_symbolic, update), block);
      }
    };
    m_start.assign(m_request.sources.size() + 2, 0);
    forEachUpdate([&](Index source, Index /*block*/) { ++m_start[source + 2]; });
    std::partial_sum(m_start.begin(), m_start.end(), m_start.begin());
    m_destinations.resize(m_start.back());
    forEachUpdate([&](Index source, Index block) { m_destinations[m_start[source + 1]++] = block; });
  }

  void add(Job job, double seconds, bool urgent) {
    m_result.m_seconds.push_back(seconds);
    m_result.m_jobs.push_back(job);
    m_flow.add(urgent);
  }

  void finishSubtree(Index subtree) {
    if (m_request.selection && !m_request.selection->subtrees[subtree]) return;
    add({Job::kSubtree, subtree, 0, 0}, m_symbolic.subtrees.list[subtree].seconds, false);
    m_flow.write(subtree);
  }

  void finishPanel(Index which) {
    const Panel& panel = m_dag.panels[which];
    const TopNode& top = m_dag.tops[panel.top];
    if (!isSelected(panel.top)) return;
    if (m_result.m_lists.isFactorizedInBlocks(top)) {
      for (Index block = panel.firstBlock; block < firstBlockAfter(top, panel.index); ++block) {
        if (block > panel.firstBlock && m_gathered[block].seconds > kSecondsBeforeSolve) submit(block, true);
        ++m_gathered[block].end;
        submit(block, true);
      }
      for (Index block = firstBlockAfter(top, panel.index); block < endOf(top); ++block) gather(block);
    } else if (panel.index == 0) {
      for (Index block = panel.firstBlock; block < endOf(top); ++block) submit(block, true);
      if (m_request.pivoting) pivot(panel.top);
    }
  }

  Index firstBlockAfter(const TopNode& top, Index panel) const { return m_dag.blockAt(top, top.rowBlocks, panel); }
  Index endOf(const TopNode& top) const { return firstBlockAfter(top, top.shape.panels() - 1); }

  void pivot(Index which) {
    const TopNode& top = m_dag.tops[which];
    const double own = top.shape.own;
    const double seconds = cost::kFlop * own * own * (own / 3 + top.shape.below);
    const double worth = 1 + seconds * m_request.threads / (kSharePerPivoter * m_symbolic.seconds);
    const auto members =
        static_cast<int>(std::min<double>({1.0 * m_request.threads, worth, 1 + seconds / kTaskSeconds}));
    for (int member = 0; member < members; ++member) {
      add({Job::kPivoting, which, member, members}, members > 1 ? HUGE_VAL : seconds, member == 0);
      // No member returns before the node is done, so one can stand for all.
      if (member == 0) m_flow.write(m_data.pivots(top.firstPanel));
      for (Index block = m_dag.blockAt(top, 0, 0); block < endOf(top); ++block) m_flow.read(m_data.block(block));
    }
  }

  void gather(Index block) {
    Gathered& steps = m_gathered[block];
    if (steps.seconds == 0) m_waiting.push_back(block);
    steps.seconds += m_result.m_lists.at(block, steps.end++).seconds;
    if (steps.seconds >= kTaskSeconds) submit(block, false);
  }

  void endEpoch() {
    for (const Index block : m_waiting) submit(block, false);
    m_waiting.clear();
    m_result.m_epochEnds.push_back(m_flow.tasks());
  }

  void submit(Index block, bool urgent) {
    Gathered& steps = m_gathered[block];
    if (steps.first == steps.end) return;
    // An element holds memory until it has been added.
    const Operation last = m_result.m_lists.at(block, steps.end - 1);
    const bool finishes = last.kind == TaskKind::FactorizeBlock || last.kind == TaskKind::SolveBlock;
    const double own = (finishes ? last.seconds : 0) + (steps.first == 0 ? m_result.m_lists.at(block, 0).seconds : 0);
    add({Job::kBlock, block, steps.first, steps.end}, steps.seconds + own, urgent || last.kind == TaskKind::Assemble);
    m_flow.write(m_data.block(block));
    if (last.kind == TaskKind::FactorizeBlock) {
      if (m_request.namesInverses) m_flow.write(m_data.inverses(m_dag.panelOfBlock[block]));
      if (m_request.namesPivots) m_flow.write(m_data.pivots(m_dag.panelOfBlock[block]));
    }
    for (; steps.first < steps.end; ++steps.first) nameSources(block, m_result.m_lists.at(block, steps.first));
    steps.seconds = 0;
  }

  void nameSources(Index block, const Operation& operation) {
    const TopNode& top = m_dag.topOf(block);
    const Index panel = m_dag.panelOf(block).index;
    if (operation.source.update) return nameSources(*operation.source.update);
    if (operation.kind == TaskKind::UpdateInternal) {
      const Index rowBlock = m_dag.rowBlockOf(block);
      nameBlocks(top.firstPanel + operation.source.panel, rowBlock, rowBlock);
      nameBlocks(top.firstPanel + operation.source.panel, panel, panel);
    } else if (operation.kind == TaskKind::SolveBlock) {
      nameBlocks(top.firstPanel + panel, panel, panel);
      if (m_request.namesInverses) m_flow.read(m_data.inverses(top.firstPanel + panel));
    }
  }

  void nameSources(const Update& update) {
    if (update.panel == kNone) return m_flow.read(m_symbolic.subtrees.ofNode[update.node]);
    const TopNode& top = m_dag.tops[m_dag.panels[update.panel].top];
    if (m_request.pivoting) return m_flow.read(m_data.pivots(top.firstPanel));
    const auto rowBlockOf = [&](Index row) { return top.shape.panels() + row / top.belowHeight; };
    nameBlocks(update.panel, rowBlockOf(update.firstRow), rowBlockOf(update.endRow - 1));
    nameBlocks(update.panel, rowBlockOf(update.firstCol), rowBlockOf(update.endCol - 1));
  }

  void nameBlocks(Index which, Index firstRowBlock, Index lastRowBlock) {
    const Panel& panel = m_dag.panels[which];
    for (Index rowBlock = firstRowBlock; rowBlock <= lastRowBlock; ++rowBlock)
      m_flow.read(m_data.block(panel.firstBlock + rowBlock - panel.index));
    if (m_request.namesPivots) m_flow.read(m_data.pivots(which));
  }

  BlockFlow& m_result;
  const FlowRequest& m_request;
  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  TaskFlow& m_flow;
  FlowData m_data;
  Index m_subtrees;
  /// For each source, the block of each of its updates to other nodes.
  Array<Offset> m_start;
  Array<Index> m_destinations;
  Array<Gathered> m_gathered;
  /// Blocks that have gathered something in this epoch.
  Array<Index> m_waiting;
};

BlockFlow::BlockFlow(const SymbolicFactor& symbolic, const FlowRequest& request)
    : m_symbolic(symbolic), m_lists(symbolic, request.pivoting), m_flow(FlowData(symbolic).count()) {
  Builder(*this, request).build();
}

void BlockFlow::run(Index task, BlockOperations& operations, Monitor& monitor, int worker) const {
  const Job& job = m_jobs[task];
  if (job.kind == Job::kSubtree) {
    return monitor.watch(TaskKind::Subtree, job.which, seconds(task), worker,
                         [&] { operations.factorizeSubtree(job.which, worker); });
  }
  for (Index step = job.first; step < job.end; ++step) {
    const Operation operation = m_lists.at(job.which, step);
    Source next;
    if (step + 1 < job.end) {
      const Operation following = m_lists.at(job.which, step + 1);
      if (following.kind != TaskKind::Assemble) next = following.source;
    }
    monitor.watch(operation.kind, sizeOf(m_symbolic.subtrees.list) + job.which, operation.seconds, worker,
                  [&] { operations.apply(job.which, operation, next, worker); });
  }
}

}  // namespace dagchol
