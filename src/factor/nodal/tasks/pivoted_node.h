// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "factor/nodal/pivoting/block_pivoting.h"
#include "factor/nodal/tasks/factorization.h"

namespace dagchol {

/// Takes one node through threshold pivoting: widens it by its children's delayed columns, and eliminates what it can.
///
/// A delayed column stays in the child's nodal matrix, fully updated, until the parent copies it. So the updates
/// between nodes keep the shapes that the analysis gave them.
template <class Scalar>
class NodePivoting final : public StagedJob {
 public:
  NodePivoting(Factorization<Scalar>& run, Index node) : m_run(run), m_node(node) {}

  /// Sets up the node's matrix. Returns true if delays have made it wider. In a subtree it is then all zero.
  bool widen();
  /// Says that the caller has widened and filled the matrix, and has tried its order if it is no wider. Otherwise the
  /// job copies it from the analysed one.
  void markAssembled() { m_assembled = true; }

  Index advance(int worker) override;
  void work(Index item, int worker) override { m_large->work(item, worker); }

 private:
  void copyAnalysedColumns() const;
  void addDelayedColumns() const;
  /// Returns false if nothing is left to do.
  bool begin(int worker);
  void finish();

  Factorization<Scalar>& m_run;
  Index m_node;
  bool m_assembled = false;
  std::optional<Front<Scalar>> m_front;
  std::optional<BlockPivoting<Scalar>> m_large;
  Buffer<RealOf<Scalar>>* m_memory = nullptr;
};

}  // namespace dagchol
