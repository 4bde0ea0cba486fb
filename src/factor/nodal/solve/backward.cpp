// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/substitution.h"
#include "factor/nodal/solve/sweep.h"

namespace dagchol {
namespace {

/// The task of a panel reads it from the bottom up, as the rows of the solution become known.
template <class Scalar>
class BackwardSweep final : public Sweep<Scalar> {
  using Base = Sweep<Scalar>;
  using Base::m_dag, Base::m_factor, Base::m_stretches, Base::m_tree, Base::m_x;

 public:
  using Base::Base;

  /// Event t counts the finished panels of top node t, which finish from the last to the first.
  Index events() const override { return sizeOf(m_dag.tops); }

  Step start(Index task) override {
    const Index panel = task - m_stretches.count();
    // The parent of a stretch's last root is a descendant of the parents of the others.
    if (panel < 0) {
      Index last = m_stretches[task].endNode - 1;
      while (last >= m_stretches[task].firstNode && !this->isReached(last)) --last;
      return last < m_stretches[task].firstNode ? Step::finish() : Step::wait(parentOf(last), this->tasks() - task);
    }
    const TopNode& top = m_dag.tops[m_dag.panels[panel].top];
    if (!this->isActive(panel)) return Step::finish();
    auto& cursor = this->m_cursors[panel];
    cursor.panel = steps(top.node) - top.shape.panels() + m_dag.panels[panel].index;
    cursor.other = kNone;
    return cursor.panel < 0 ? Step::finish() : Step::wait(parentOf(top.node), priorityOf(panel));
  }

  Step run(Index task, const EventCounts& counts, int /*worker*/) override {
    const Index panel = task - m_stretches.count();
    if (panel >= 0) return runPanel(panel, counts);
    solveNodes(m_stretches[task].firstNode, m_stretches[task].endNode);
    return Step::finish();
  }

  void solveNodes(Index first, Index end) const override {
    for (Index node = end - 1; node >= first; --node) {
      if (!this->isReached(node)) continue;
      if (this->takesRuns() && m_dag.topOfNode[node] == kNone) {
        m_factor.kernels.backward(this->runOf(this->subtreeOf(node), m_tree.rowList), m_x);
        node = this->subtreeOf(node).firstNode;
        continue;
      }
      if (node > 0 && this->needsPrefetch()) m_factor.prefetch(node - 1);
      solveNode(node);
    }
  }

 private:
  /// A node with no pivot still takes one step, to pass on that its ancestors are done.
  Index steps(Index node) const { return std::max(1, m_factor.matrix(node).eliminatedPanels()); }
  Index priorityOf(Index panel) const { return sizeOf(m_dag.panels) - m_dag.panels[panel].rank; }

  Dependency parentOf(Index node) const {
    const Index parent = m_tree.parent[node];
    return parent == kNone ? Dependency() : Dependency{m_dag.topOfNode[parent], steps(parent)};
  }

  void solveNode(Index node) const {
    const NodalMatrix<Scalar> matrix = m_factor.matrix(node);
    const bool plain = Base::isPlain(matrix);
    for (Index panel = matrix.eliminatedPanels() - 1; panel >= 0; --panel) {
      const Vectors<Scalar> own = this->ownVectors(node, matrix, panel);
      m_factor.kernels.backward(this->belowPart(node, matrix, panel, plain, m_factor.rows(node)), own, m_x);
      for (Index rowBlock = matrix.shape.panels() - 1; !plain && rowBlock >= panel; --rowBlock) {
        m_factor.kernels.backward(this->ownPart(node, matrix, panel, rowBlock), own, m_x);
      }
    }
  }

  Step runPanel(Index panel, const EventCounts& counts) {
    auto& cursor = this->m_cursors[panel];
    const Index top = m_dag.panels[panel].top;
    const Index node = m_dag.tops[top].node;
    const NodalMatrix<Scalar> matrix = m_factor.matrix(node);
    if (matrix.shape.panels() == 1 || matrix.eliminated == 0) {
      solveNode(node);
      return Step::finish(top);
    }
    const Vectors<Scalar> own = this->ownVectors(node, matrix, cursor.panel);
    if (cursor.other == kNone) {
      m_factor.kernels.backward(this->belowPart(node, matrix, cursor.panel, false, m_factor.rows(node)), own, m_x);
      cursor.other = matrix.shape.panels() - 1;
    }
    for (; cursor.other >= cursor.panel; --cursor.other) {
      const Dependency solved{top, matrix.eliminatedPanels() - cursor.other};
      if (cursor.other > cursor.panel && !counts.met(solved)) return Step::wait(solved, priorityOf(panel));
      m_factor.kernels.backward(this->ownPart(node, matrix, cursor.panel, cursor.other), own, m_x);
    }
    cursor.panel -= m_dag.tops[top].shape.panels();
    cursor.other = kNone;
    return {cursor.panel < 0, {}, priorityOf(panel), {top, kNone}};
  }
};

}  // namespace

template <class Scalar>
void substituteBackward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor,
                        const char* reached) {
  BackwardSweep<Scalar>(factor, x, reached).runOn(executor);
}

template <class Scalar>
void substituteBackward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Subtree& subtree) {
  BackwardSweep<Scalar>(factor, x, nullptr).solveNodes(subtree.firstNode, subtree.endNode);
}

#define DAGCHOL_DEFINE(Scalar)                                                                                 \
  template void substituteBackward(const NodalFactor<Scalar>&, Vectors<Scalar>, const Executor&, const char*); \
  template void substituteBackward(const NodalFactor<Scalar>&, Vectors<Scalar>, const Subtree&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
