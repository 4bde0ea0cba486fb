// SPDX-License-Identifier: MPL-2.0
#include "graph/branches.h"

#include <algorithm>

namespace dagchol {
namespace {

/// More branches balance the load better, and leave more to the trunk, which one thread works on.
constexpr Index kBranchesWanted = 64;
/// In vertices. Less is done sooner than a task is started.
constexpr Index kLeastBranchWork = 2048;
/// More runs than threads make up for runs of unequal length.
constexpr Index kRunsPerThread = 3;

}  // namespace

Branches findBranches(const Array<Index>& parent, const Array<Index>& workBefore) {
  const Index size = sizeOf(parent);
  const Index most = std::max(kLeastBranchWork, workBefore.back() / kBranchesWanted);
  if (workBefore.back() <= most) return {{0, size}};
  Array<Index> firstDescendant(size, size);
  for (Index vertex = 0; vertex < size; ++vertex) {
    firstDescendant[vertex] = std::min(firstDescendant[vertex], vertex);
    if (parent[vertex] == kNone) continue;
    firstDescendant[parent[vertex]] = std::min(firstDescendant[parent[vertex]], firstDescendant[vertex]);
  }
  Branches branches;
  for (Index root = size - 1; root >= 0; --root) {
    const Index first = firstDescendant[root];
    if (workBefore[root + 1] - workBefore[first] > most) continue;
    const bool joins = !branches.empty() && branches.back().first == root + 1 &&
                       workBefore[branches.back().end] - workBefore[first] <= most;
    if (!joins) branches.push_back({first, root + 1});
    root = branches.back().first = first;
  }
  std::reverse(branches.begin(), branches.end());
  return branches;
}

void forRunsOf(const Branches& branches, const ForkJoin& loops, FunctionRef<void(Span<const Branch>)> body) {
  if (branches.empty()) return;
  Offset total = 0;
  for (const Branch& branch : branches) total += branch.end - branch.first;
  const Offset share = loops.threads() == 1 ? total : total / (kRunsPerThread * loops.threads());
  Array<const Branch*> start{branches.data()};
  Offset length = 0;
  for (const Branch& branch : branches) {
    length += branch.end - branch.first;
    if (length <= share && &branch != &branches.back()) continue;
    start.push_back(&branch + 1);
    length = 0;
  }
  loops.forEach(sizeOf(start) - 1, [&](Index run) { body({start[run], start[run + 1]}); });
}

TreeSweep::TreeSweep(const Array<Index>& parent, const Branches& branches, const ForkJoin& loops)
    : m_parent(parent.data()), m_size(sizeOf(parent)), m_branches(branches), m_loops(loops) {
  if (branches.empty()) return;
  Array<Array<Index>> roots(branches.size());
  loops.forEach(sizeOf(branches), [&](Index k) {
    for (Index vertex = branches[k].first; vertex < branches[k].end; ++vertex) {
      if (!hasParentIn(branches[k], vertex)) roots[k].push_back(Index{vertex});
    }
  });
  Index next = 0;
  for (Index k = 0; k < sizeOf(branches); next = branches[k++].end) {
    while (next < branches[k].first) m_outer.push_back(next++);
    m_outer.insert(m_outer.end(), roots[k].begin(), roots[k].end());
  }
  while (next < m_size) m_outer.push_back(next++);
}

}  // namespace dagchol
