// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"

namespace dagchol {

/// Cuts the nodes into stretches of about equal storage, which one task of a substitution takes in order. Memory is
/// read fastest in long runs, and a subtree alone is over in little more time than scheduling it takes.
///
/// A stretch has whole subtrees, and those top nodes that it holds with all their descendants. The other top nodes are
/// shared: they lie between the stretches, and have a task for each panel.
class Stretches {
 public:
  struct Stretch {
    Index firstNode;
    Index endNode;
  };

  Stretches() = default;
  Stretches(const SymbolicFactor& symbolic, int threads);

  Index count() const { return sizeOf(m_list); }
  const Stretch& operator[](Index k) const { return m_list[k]; }

  /// kNone for a shared node.
  Index of(Index node) const {
    const Index subtree = m_symbolic->subtrees.ofNode[node];
    return subtree == kNone ? m_ofTop[m_symbolic->dag.topOfNode[node]] : m_ofSubtree[subtree];
  }

 private:
  const SymbolicFactor* m_symbolic = nullptr;
  Array<Stretch> m_list;
  Array<Index> m_ofSubtree;
  Array<Index> m_ofTop;
};

}  // namespace dagchol
