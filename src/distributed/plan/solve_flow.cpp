// SPDX-License-Identifier: MPL-2.0
#include "distributed/plan/solve_flow.h"

namespace dagchol::distributed {
namespace {

/// Neighbouring blocks of one rank that share a task. More hide the cost of a task; fewer pass results on sooner.
constexpr Index kBlocksPerTask = 4;
constexpr Index kTasksPerEpoch = 256;

}  // namespace

SolveFlow::SolveFlow(const SymbolicFactor& symbolic, const SourceOrder& order, const Mapping& mapping)
    : m_symbolic(symbolic), m_dag(symbolic.dag), m_mapping(mapping) {
  Index data = datumOfPanel(sizeOf(m_dag.panels));
  for (const TopNode& top : m_dag.tops) {
    m_firstSum.push_back(data);
    data += top.rowBlocks - top.shape.panels();
  }
  flow = TaskFlow(data);

  const Subtrees& subtrees = symbolic.subtrees;
  for (const Index source : order) {
    if (source >= datumOfPanel(0)) {
      addForward(source - datumOfPanel(0));
      continue;
    }
    add({Job::kForwardSubtree, source, source + 1}, mapping.ofSubtree[source]);
    flow.write(source);
  }
  for (auto source = order.rbegin(); source != order.rend(); ++source) {
    if (*source >= datumOfPanel(0)) {
      addBackward(*source - datumOfPanel(0));
      continue;
    }
    add({Job::kBackwardSubtree, *source, *source + 1}, mapping.ofSubtree[*source]);
    flow.write(*source);
    for (Index node = subtrees.list[*source].firstNode; node < subtrees.list[*source].endNode; ++node) {
      const Index* const rows = symbolic.tree.rows(node);
      if (subtrees.place[node].store == ElementPlace::kRoot) readRows(rows, rows + symbolic.tree.below(node));
    }
  }
  epochEnds.push_back(flow.tasks());
}

Index SolveFlow::datumOfRows(Index top, Index rowBlock) const {
  const Index panels = m_dag.tops[top].shape.panels();
  return rowBlock < panels ? datumOfPanel(m_dag.tops[top].firstPanel + rowBlock) : m_firstSum[top] + rowBlock - panels;
}

Index SolveFlow::datumOf(const Update& update) const {
  if (update.panel == kNone) return m_symbolic.subtrees.ofNode[update.node];
  const Index top = m_dag.panels[update.panel].top;
  return m_firstSum[top] + update.firstRow / m_dag.tops[top].belowHeight;
}

void SolveFlow::add(Job job, int rank) {
  if (flow.tasks() % kTasksPerEpoch == kTasksPerEpoch - 1) epochEnds.push_back(flow.tasks());
  flow.add(job.kind != Job::kForwardSubtree && job.kind != Job::kBackwardSubtree);
  jobs.push_back(job);
  rankOfTask.push_back(rank);
}

void SolveFlow::addForward(Index panel) {
  const Panel& place = m_dag.panels[panel];
  const TopNode& top = m_dag.tops[place.top];
  for (Index other = panel; place.index == 0 && other < panel + top.shape.panels(); ++other) {
    const Index diagonal = m_dag.panels[other].firstBlock;
    if (m_dag.updates(diagonal).empty()) continue;
    add({Job::kPull, diagonal, diagonal + 1}, m_mapping.ofBlock[diagonal]);
    flow.write(datumOfPanel(other));
    for (const Update& update : m_dag.updates(diagonal)) {
      if (isPulled(update)) flow.read(datumOf(update));
    }
  }
  const Index last = m_dag.blockAt(top, top.rowBlocks, place.index);
  for (Index first = place.firstBlock, end = first; first < last; first = end) {
    const int rank = m_mapping.ofBlock[first];
    while (end < std::min(last, first + kBlocksPerTask) && m_mapping.ofBlock[end] == rank) ++end;
    add({Job::kForward, first, end}, rank);
    for (Index block = first; block < end; ++block) flow.write(datumOfRows(place.top, m_dag.rowBlockOf(block)));
    flow.read(datumOfPanel(panel));
  }
}

void SolveFlow::addBackward(Index panel) {
  const Panel& place = m_dag.panels[panel];
  const TopNode& top = m_dag.tops[place.top];
  const Index* const below = m_symbolic.tree.rows(top.node);
  for (Index end = m_dag.blockAt(top, top.rowBlocks, place.index), first = end; end > place.firstBlock; end = first) {
    const int rank = m_mapping.ofBlock[end - 1];
    while (first > std::max(place.firstBlock, end - kBlocksPerTask) && m_mapping.ofBlock[first - 1] == rank) --first;
    add({Job::kBackward, first, end}, rank);
    flow.write(datumOfPanel(panel));
    for (Index rowBlock = m_dag.rowBlockOf(first); rowBlock <= m_dag.rowBlockOf(end - 1); ++rowBlock) {
      if (rowBlock < top.shape.panels()) {
        flow.read(datumOfRows(place.top, rowBlock));
      } else {
        readRows(below + (top.rowStart(rowBlock) - top.shape.firstBelow()),
                 below + (top.rowEnd(rowBlock) - top.shape.firstBelow()));
      }
    }
  }
}

void SolveFlow::readRows(const Index* first, const Index* end) {
  const AssemblyTree& tree = m_symbolic.tree;
  while (first < end) {
    const TopNode& top = m_dag.tops[m_dag.topOfNode[tree.nodeOf(*first)]];
    const Index panel = top.shape.panelOf(*first - tree.first[top.node]);
    flow.read(datumOfPanel(top.firstPanel + panel));
    first = std::lower_bound(first, end, tree.first[top.node] + top.shape.panelEnd(panel));
  }
}

}  // namespace dagchol::distributed
