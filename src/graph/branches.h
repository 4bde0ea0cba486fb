// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/fork_join.h"

namespace dagchol {

/// Consecutive vertices of a forest that include all their descendants, so that a task can work on them alone.
struct Branch {
  Index first = 0;
  Index end = 0;
};

/// Disjoint and ascending. The vertices that are in none form the trunk.
using Branches = Array<Branch>;

/// Cuts a forest in postorder into branches of about equal work. `workBefore[v]` is that of the vertices before v, and
/// its last entry that of all.
Branches findBranches(const Array<Index>& parent, const Array<Index>& workBefore);

/// Calls `body(branches)` for runs of consecutive branches: few enough that each may have an array over all vertices.
void forRunsOf(const Branches& branches, const ForkJoin& loops, FunctionRef<void(Span<const Branch>)> body);

/// Visits the vertices of a forest in which parents follow their children, the branches in parallel. A visit may write
/// to its vertex's parent: the children of one vertex are visited by one thread, in order. A root's parent is kNone or
/// the root itself.
class TreeSweep {
 public:
  TreeSweep(const Array<Index>& parent, const Branches& branches, const ForkJoin& loops);

  /// Children before their parents.
  template <class Visit>
  void upward(const Visit& visit) const {
    m_loops.forEach(sizeOf(m_branches), [&](Index k) {
      const Branch branch = m_branches[k];
      for (Index vertex = branch.first; vertex < branch.end; ++vertex) {
        if (hasParentIn(branch, vertex)) visit(vertex);
      }
    });
    forEachOuter([&](Index k, Index /*count*/) { return k; }, visit);
  }

  /// Parents before their children.
  template <class Visit>
  void downward(const Visit& visit) const {
    forEachOuter([&](Index k, Index count) { return count - 1 - k; }, visit);
    m_loops.forEach(sizeOf(m_branches), [&](Index k) {
      const Branch branch = m_branches[k];
      for (Index vertex = branch.end - 1; vertex >= branch.first; --vertex) {
        if (hasParentIn(branch, vertex)) visit(vertex);
      }
    });
  }

 private:
  bool hasParentIn(Branch branch, Index vertex) const {
    return static_cast<std::uint32_t>(m_parent[vertex]) < static_cast<std::uint32_t>(branch.end);
  }

  template <class Nth, class Visit>
  void forEachOuter(const Nth& nth, const Visit& visit) const {
    const Index count = m_branches.empty() ? m_size : sizeOf(m_outer);
    for (Index k = 0; k < count; ++k) visit(m_branches.empty() ? nth(k, count) : m_outer[nth(k, count)]);
  }

  const Index* m_parent;
  Index m_size;
  const Branches& m_branches;
  const ForkJoin& m_loops;
  /// The trunk and the roots of the branches, ascending. Not listed if there are no branches.
  Array<Index> m_outer;
};

}  // namespace dagchol
