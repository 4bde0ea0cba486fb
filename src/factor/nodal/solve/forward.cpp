// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/substitution.h"
#include "factor/nodal/solve/sweep.h"

namespace dagchol {
namespace {

/// The task of a panel pulls what descendants send to its rows, along the update list of its diagonal block.
template <class Scalar>
class ForwardSweep final : public Sweep<Scalar> {
  using Base = Sweep<Scalar>;
  using Base::m_dag, Base::m_factor, Base::m_stretches, Base::subtreeOf, Base::m_tree, Base::m_x;

 public:
  using Base::Base;

  Index events() const override { return m_stretches.count() + 2 * sizeOf(m_dag.tops); }

  Step start(Index task) override {
    const Index panel = task - m_stretches.count();
    if (panel < 0)
      return this->reachesInto(m_stretches[task].firstNode, m_stretches[task].endNode) ? Step::wait({}, task)
                                                                                       : Step::finish();
    if (!this->isActive(panel)) return Step::finish();
    this->m_cursors[panel].panel = m_dag.panels[panel].index;
    const Span<const Update> updates = m_dag.updates(m_dag.panels[panel].firstBlock);
    // The last source is likely to be the last to finish, so that the task then runs in one go.
    return Step::wait(updates.empty() ? Dependency() : sourceOf(updates[updates.size() - 1]), priorityOf(panel));
  }

  Step run(Index task, const EventCounts& counts, int /*worker*/) override {
    const Index panel = task - m_stretches.count();
    if (panel >= 0) return runPanel(panel, counts);
    solveNodes(m_stretches[task].firstNode, m_stretches[task].endNode);
    return Step::finish(task);
  }

  void solveNodes(Index first, Index end) const override {
    for (Index node = first; node < end;) {
      if (m_dag.topOfNode[node] == kNone) {
        const Subtree& subtree = subtreeOf(node);
        solveSubtree(subtree);
        node = subtree.endNode;
        continue;
      }
      if (this->isReached(node)) solveTop(m_dag.tops[m_dag.topOfNode[node]]);
      ++node;
    }
  }

 private:
  bool isSent(const Update& update) const {
    if (!update.isFromLeaves()) return this->isReached(update.node);
    return this->reachesInto(subtreeOf(update.node).firstNode, subtreeOf(update.node).endNode);
  }

  void solveSubtree(const Subtree& subtree) const {
    if (this->takesRuns())
      return m_factor.kernels.forward(this->runOf(subtree, m_factor.symbolic.subtrees.targetList), m_x);
    for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
      if (!this->isReached(node)) continue;
      if (node + 1 < subtree.endNode && this->needsPrefetch()) m_factor.prefetch(node + 1);
      solveNode(node);
    }
  }

  /// What the tasks of a top node's panels do between them.
  void solveTop(const TopNode& top) const {
    for (Index panel = top.firstPanel; panel < top.firstPanel + top.shape.panels(); ++panel) {
      for (const Update& update : m_dag.updates(m_dag.panels[panel].firstBlock)) pull(update, panel);
    }
    const NodalMatrix<Scalar> matrix = m_factor.matrix(top.node);
    for (Index panel = 0; panel < matrix.eliminatedPanels(); ++panel) {
      for (Index rowBlock = panel; rowBlock < matrix.shape.panels(); ++rowBlock) {
        m_factor.kernels.forward(this->ownPart(top.node, matrix, panel, rowBlock),
                                 this->ownVectors(top.node, matrix, panel), m_x);
      }
    }
  }

  /// Counts a top node's finished row blocks, which finish in order.
  Index solvedEvent(Index top) const { return m_stretches.count() + 2 * top; }
  /// Counts its tasks that have pulled all their updates.
  Index pulledEvent(Index top) const { return solvedEvent(top) + 1; }
  Index priorityOf(Index panel) const { return m_stretches.count() + m_dag.panels[panel].rank; }

  Dependency sourceOf(const Update& update) const {
    if (!isSent(update)) return {};
    if (const Index stretch = m_stretches.of(update.node); stretch != kNone) return {stretch};
    const Panel& source = m_dag.panels[update.panel];
    return {solvedEvent(source.top), m_factor.pivoted ? m_factor.matrix(update.node).shape.panels() : source.index + 1};
  }

  void solveNode(Index node) const {
    const NodalMatrix<Scalar> matrix = m_factor.matrix(node);
    const bool plain = Base::isPlain(matrix);
    for (Index panel = 0; panel < matrix.eliminatedPanels(); ++panel) {
      const Vectors<Scalar> own = this->ownVectors(node, matrix, panel);
      for (Index rowBlock = panel; !plain && rowBlock < matrix.shape.panels(); ++rowBlock) {
        m_factor.kernels.forward(this->ownPart(node, matrix, panel, rowBlock), own, m_x);
      }
      m_factor.kernels.forward(this->belowPart(node, matrix, panel, plain, m_factor.targets(node)), own, m_x);
    }
  }

  /// Adds what a subtree's thin leaves have summed for the rows of a panel.
  void pullLeaves(const Subtree& subtree, Index panel) const {
    const TopNode& top = m_dag.tops[m_dag.panels[panel].top];
    const Index first = m_tree.first[top.node] + top.shape.panelStart(m_dag.panels[panel].index);
    const Index end = m_tree.first[top.node] + top.shape.panelEnd(m_dag.panels[panel].index);
    const Array<Index>& rows = subtree.leafRows;
    for (auto k = static_cast<Index>(std::lower_bound(rows.begin(), rows.end(), first) - rows.begin());
         k < sizeOf(rows) && rows[k] < end; ++k)
      m_x.addRow(m_factor.finalPosition(rows[k]), subtree.firstLeafTarget + k);
  }

  void pull(const Update& update, Index intoPanel) const {
    if (!isSent(update)) return;
    if (update.isFromLeaves()) return pullLeaves(subtreeOf(update.node), intoPanel);
    const Index* const rows = m_factor.rows(update.node);
    if (update.panel == kNone) {
      for (Index k = update.firstRow; k < update.endRow; ++k) m_x.addRow(rows[k], m_factor.targets(update.node)[k]);
      return;
    }
    const NodalMatrix<Scalar> source = m_factor.matrix(update.node);
    const Index below = source.shape.firstBelow();
    const IndexMap map{rows + update.firstRow, update.endRow - update.firstRow,
                       update.firstRow & ((1 << source.shape.shift) - 1)};
    m_dag.forEachPanelOf(update, source.eliminatedPanels(), [&](Index panel) {
      m_factor.kernels.forward(
          this->part(update.node, source, panel, false, below + update.firstRow, below + update.endRow, map),
          this->ownVectors(update.node, source, panel), m_x);
    });
  }

  Step runPanel(Index panel, const EventCounts& counts) {
    auto& cursor = this->m_cursors[panel];
    const Index top = m_dag.panels[panel].top;
    const Index node = m_dag.tops[top].node;
    const Index members = m_dag.tops[top].shape.panels();
    const Span<const Update> updates = m_dag.updates(m_dag.panels[panel].firstBlock);
    for (; cursor.update < updates.size(); ++cursor.update) {
      const Dependency source = sourceOf(updates[cursor.update]);
      if (!counts.met(source)) return Step::wait(source, priorityOf(panel));
      pull(updates[cursor.update], panel);
    }
    // Pivoting moves rows between the panels of a node, so none may go on until all have pulled.
    if (m_factor.pivoted && members > 1 && cursor.update++ == updates.size()) {
      return {false, {pulledEvent(top), members}, priorityOf(panel), {pulledEvent(top), kNone}};
    }

    const NodalMatrix<Scalar> matrix = m_factor.matrix(node);
    for (; cursor.other < std::min(cursor.panel + 1, matrix.eliminatedPanels()); ++cursor.other) {
      const Dependency solved{solvedEvent(top), cursor.other + 1};
      if (cursor.other < cursor.panel && !counts.met(solved)) return Step::wait(solved, priorityOf(panel));
      m_factor.kernels.forward(this->ownPart(node, matrix, cursor.other, cursor.panel),
                               this->ownVectors(node, matrix, cursor.other), m_x);
    }
    cursor.panel += members;
    cursor.other = 0;
    return {cursor.panel >= matrix.shape.panels(), {}, priorityOf(panel), {solvedEvent(top), kNone}};
  }
};

}  // namespace

template <class Scalar>
void substituteForward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor,
                       const char* reached) {
  ForwardSweep<Scalar>(factor, x, reached).runOn(executor);
}

template <class Scalar>
void substituteForward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Subtree& subtree) {
  ForwardSweep<Scalar>(factor, x, nullptr).solveNodes(subtree.firstNode, subtree.endNode);
}

#define DAGCHOL_DEFINE(Scalar)                                                                                \
  template void substituteForward(const NodalFactor<Scalar>&, Vectors<Scalar>, const Executor&, const char*); \
  template void substituteForward(const NodalFactor<Scalar>&, Vectors<Scalar>, const Subtree&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
