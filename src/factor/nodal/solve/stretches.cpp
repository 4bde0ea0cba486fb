// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/stretches.h"

#include <algorithm>

namespace dagchol {

Stretches::Stretches(const SymbolicFactor& symbolic, int threads)
    : m_symbolic(&symbolic), m_ofSubtree(symbolic.subtrees.list.size()), m_ofTop(symbolic.dag.tops.size(), kNone) {
  // More even out the threads' ends, and leave more nodes to be shared.
  constexpr Offset kStretchesPerThread = 12;
  const Offset share = symbolic.offset.back() / (kStretchesPerThread * threads);
  const auto fits = [&](Index first, Index end) { return symbolic.offset[end] - symbolic.offset[first] <= share; };

  // From the last node down, so that a top node that fits takes all its descendants with it.
  for (Index end = symbolic.tree.nodes(); end > 0;) {
    const Index subtree = symbolic.subtrees.ofNode[end - 1];
    const Index first = subtree == kNone ? symbolic.dag.tops[symbolic.dag.topOfNode[end - 1]].firstBeneath
                                         : symbolic.subtrees.list[subtree].firstNode;
    if (subtree == kNone && !fits(first, end)) {
      --end;
      continue;
    }
    if (m_list.empty() || m_list.back().firstNode != end || !fits(first, m_list.back().endNode))
      m_list.push_back({first, end});
    end = m_list.back().firstNode = first;
  }
  std::reverse(m_list.begin(), m_list.end());

  for (Index k = 0; k < count(); ++k) {
    for (Index node = m_list[k].firstNode; node < m_list[k].endNode; ++node) {
      const Index subtree = symbolic.subtrees.ofNode[node];
      (subtree == kNone ? m_ofTop[symbolic.dag.topOfNode[node]] : m_ofSubtree[subtree]) = k;
      if (subtree != kNone) node = symbolic.subtrees.list[subtree].endNode - 1;
    }
  }
}

}  // namespace dagchol
