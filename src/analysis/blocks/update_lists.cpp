// SPDX-License-Identifier: MPL-2.0
#include "analysis/blocks/update_lists.h"

#include <numeric>

#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// Nodes whose destinations one task finds.
constexpr Index kSourcesPerTask = 64;

struct Destination {
  Index block;
  Update update;
};

/// Splits the rows of `node` by the blocks of its ancestors.
class DestinationFinder {
 public:
  DestinationFinder(const BlockDag& dag, const AssemblyTree& tree) : m_dag(dag), m_tree(tree) {}

  void append(Index node, Array<Destination>& destinations) {
    const Index* const rows = m_tree.rows(node);
    for (Index first = 0, owner = node; first < m_tree.below(node);) {
      owner = m_tree.parent[owner];
      if (rows[first] >= m_tree.first[owner + 1]) owner = m_tree.nodeOf(rows[first]);
      const TopNode& top = m_dag.tops[m_dag.topOfNode[owner]];
      splitRows(node, first, top);
      for (std::size_t c = 0; c < m_runs.size() && m_runs[c].rowBlock < top.shape.panels(); ++c) {
        const Run& cols = m_runs[c];
        for (std::size_t r = c; r < m_runs.size(); ++r) {
          destinations.push_back({m_dag.blockAt(top, m_runs[r].rowBlock, cols.rowBlock),
                                  {node, kNone, m_runs[r].first, m_runs[r].end, cols.first, cols.end}});
        }
        first = cols.end;
      }
    }
  }

 private:
  struct Run {
    Index rowBlock;
    Index first;
    Index end;
  };

  void splitRows(Index node, Index first, const TopNode& top) {
    const Index* const rows = m_tree.rows(node);
    const Index* const theirs = m_tree.rows(top.node);
    const Index firstOwn = m_tree.first[top.node];
    m_runs.clear();
    while (first < m_tree.below(node)) {
      Index rowBlock = 0;
      Index lastRow = 0;
      if (rows[first] < firstOwn + top.shape.own) {
        rowBlock = top.shape.panelOf(rows[first] - firstOwn);
        lastRow = firstOwn + top.rowEnd(rowBlock) - 1;
      } else {
        const auto place = static_cast<Index>(std::lower_bound(theirs, theirs + top.shape.below, rows[first]) - theirs);
        rowBlock = top.shape.panels() + place / top.belowHeight;
        lastRow = theirs[top.rowEnd(rowBlock) - top.shape.firstBelow() - 1];
      }
      const auto end = static_cast<Index>(std::upper_bound(rows + first, rows + m_tree.below(node), lastRow) - rows);
      m_runs.push_back({rowBlock, first, end});
      first = end;
    }
  }

  const BlockDag& m_dag;
  const AssemblyTree& m_tree;
  Array<Run> m_runs;
};

/// The destinations of each of some nodes.
class Destinations {
 public:
  Destinations(const BlockDag& dag, const AssemblyTree& tree, const Array<Index>& sources, const ForkJoin& loops)
      : m_found(ceilDiv(sizeOf(sources), kSourcesPerTask)), m_end(sources.size()) {
    loops.forRanges(sizeOf(sources), kSourcesPerTask, [&](Index first, Index last) {
      DestinationFinder finder(dag, tree);
      Array<Destination> destinations;
      for (Index k = first; k < last; ++k) {
        finder.append(sources[k], destinations);
        m_end[k] = static_cast<Offset>(destinations.size());
      }
      m_found[first / kSourcesPerTask].assign(destinations.begin(), destinations.end());
    });
  }

  Span<const Destination> of(Index k) const {
    const Destination* const list = m_found[k / kSourcesPerTask].data();
    return {list + (k % kSourcesPerTask == 0 ? 0 : m_end[k - 1]), list + m_end[k]};
  }

 private:
  Array<Array<Destination>> m_found;
  Array<Offset> m_end;
};

Array<Index> nodesStoredIn(Index store, const Subtrees& subtrees, const ForkJoin& loops) {
  return indicesWhere(sizeOf(subtrees.place), loops, [&](Index node) {
    return subtrees.ofNode[node] != kNone && subtrees.place[node].store == store;
  });
}

/// Fills dag.leafUpdates, and returns one update for each subtree and block that has any.
Array<Destination> listLeafUpdates(BlockDag& dag, const AssemblyTree& tree, const Subtrees& subtrees,
                                   const ForkJoin& loops) {
  const Array<Index> leaves = nodesStoredIn(ElementPlace::kThinLeaf, subtrees, loops);
  if (leaves.empty()) return {};
  const Destinations destinations(dag, tree, leaves, loops);
  Array<Offset> next(dag.blocks() + Offset{1}, 0);
  for (Index k = 0; k < sizeOf(leaves); ++k) {
    for (const Destination& destination : destinations.of(k)) ++next[destination.block + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  if (next.back() > INT32_MAX) throw std::bad_alloc();
  dag.leafUpdates.resizeUnset(next.back());

  Array<Destination> batches;
  Array<Index> lastBatch(dag.blocks(), kNone);
  for (Index k = 0; k < sizeOf(leaves); ++k) {
    const Index firstNode = subtrees.list[subtrees.ofNode[leaves[k]]].firstNode;
    for (const auto& [block, update] : destinations.of(k)) {
      const auto place = static_cast<Index>(next[block]++);
      const auto narrow = [](Index row) { return static_cast<std::uint16_t>(row); };
      dag.leafUpdates[place] = {update.node, narrow(update.firstRow), narrow(update.endRow), narrow(update.firstCol),
                                narrow(update.endCol)};
      if (lastBatch[block] == kNone || batches[lastBatch[block]].update.node < firstNode) {
        lastBatch[block] = sizeOf(batches);
        batches.push_back({block, {update.node, kNone, place, place, kNone, kNone}});
      }
      ++batches[lastBatch[block]].update.endRow;
    }
  }
  return batches;
}

}  // namespace

void listUpdates(BlockDag& dag, const AssemblyTree& tree, const Subtrees& subtrees, const ForkJoin& loops) {
  const Array<Destination> batches = listLeafUpdates(dag, tree, subtrees, loops);
  Array<Index> sources = nodesStoredIn(ElementPlace::kRoot, subtrees, loops);
  const Index roots = sizeOf(sources);
  for (const TopNode& top : dag.tops) sources.push_back(top.node);
  const Destinations destinations(dag, tree, sources, loops);

  dag.updateStart.assign(dag.blocks() + Offset{2}, 0);
  dag.elementReaders.assign(subtrees.list.size(), 0);
  for (Index k = 0; k < sizeOf(sources); ++k) {
    const Index updates = k < roots ? 1 : dag.tops[k - roots].shape.panels();
    for (const Destination& destination : destinations.of(k)) dag.updateStart[destination.block + 2] += updates;
    if (k < roots) dag.elementReaders[subtrees.ofNode[sources[k]]] += destinations.of(k).size();
  }
  for (const Destination& batch : batches) ++dag.updateStart[batch.block + 2];
  std::partial_sum(dag.updateStart.begin(), dag.updateStart.end(), dag.updateStart.begin());
  assignLarge(dag.updateList, dag.updateStart.back(), loops);

  const auto add = [&](Index k, Index panel) {
    for (const Destination& destination : destinations.of(k)) {
      Update& update = dag.updateList[dag.updateStart[destination.block + 1]++];
      update = destination.update;
      update.panel = panel;
    }
  };
  dag.updatesToLastElement.assign(dag.blocks(), 0);
  const Array<Offset> start(dag.updateStart.begin() + 1, dag.updateStart.end());
  auto batch = batches.begin();
  const auto addBatchesBefore = [&](Index node) {
    for (; batch != batches.end() && batch->update.node < node; ++batch)
      dag.updateList[dag.updateStart[batch->block + 1]++] = batch->update;
  };
  for (Index k = 0; k < roots; ++k) {
    addBatchesBefore(sources[k]);
    add(k, kNone);
    for (const auto& [block, update] : destinations.of(k))
      dag.updatesToLastElement[block] = static_cast<Index>(dag.updateStart[block + 1] - start[block]);
  }
  addBatchesBefore(tree.nodes());
  Array<Index> byRank(dag.panels.size());
  for (Index panel = 0; panel < sizeOf(byRank); ++panel) byRank[dag.panels[panel].rank] = panel;
  for (const Index panel : byRank) add(roots + dag.panels[panel].top, panel);
  dag.updateStart.pop_back();
}

}  // namespace dagchol
