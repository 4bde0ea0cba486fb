// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/factorization.h"

namespace dagchol {

/// Factorizes the nodes of a subtree in postorder, in one thread, and leaves the elements of its roots.
template <class Scalar>
class SubtreeFactorization {
 public:
  SubtreeFactorization(Factorization<Scalar>& run, int worker)
      : m_run(run),
        m_factor(run.factor),
        m_tree(run.factor.symbolic.tree),
        m_scratch(run.workspace.scratch[worker]),
        m_worker(worker) {}

  void run(const Subtree& subtree);

 private:
  /// Asks for what the nodes after this one read and write.
  void fetchAfter(Index node) const;
  void factorizeInOrder(Index node);
  void factorizeWithPivoting(Index node);
  /// Finishes an assembled node if its columns are good pivots as they stand; otherwise leaves it assembled.
  bool passesInOrder(Index node);
  /// Adds A and the children's elements to the node's own columns, which are zero.
  void assembleColumns(Index node, const Block<Scalar>& columns, Index widening);
  /// Adds the rest of the children's elements to the node's element.
  void assembleElement(Index node, const Block<Scalar>& element);

  Factorization<Scalar>& m_run;
  NodalFactor<Scalar>& m_factor;
  const AssemblyTree& m_tree;
  Scratch<Scalar>& m_scratch;
  int m_worker;
};

}  // namespace dagchol
