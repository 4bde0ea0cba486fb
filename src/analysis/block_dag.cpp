// SPDX-License-Identifier: MPL-2.0
#include "analysis/block_dag.h"

#include <numeric>

#include "analysis/cost_model.h"
#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// An extended block is at most this many block sizes high, so that a very thin node still has several.
constexpr Index kMostExtension = 8;
/// Nodes whose destinations one task finds.
constexpr Index kSourcesPerTask = 64;

/// The size of the fewest equal pieces of `count` that are at most `most`, in whole strips.
Index evenPieces(Index count, Index most, Index stripHeight) {
  return count == 0 ? most : roundUp(ceilDiv(count, ceilDiv(count, most)), stripHeight);
}

void rankPanels(BlockDag& dag, const AssemblyTree& tree) {
  std::vector<double> pathToEnd(dag.panels.size());
  for (Index p = sizeOf(dag.panels) - 1; p >= 0; --p) {
    const TopNode& top = dag.tops[dag.panels[p].top];
    const Index index = dag.panels[p].index;
    const Index parent = tree.parent[top.node];
    Index next = p + 1;
    if (index + 1 == top.shape.panels()) next = parent == kNone ? kNone : dag.tops[dag.topOfNode[parent]].firstPanel;
    const double width = top.shape.panelEnd(index) - top.shape.panelStart(index);
    pathToEnd[p] = cost::nodeSeconds(width, kDefaultBlockSize) + (next == kNone ? 0 : pathToEnd[next]);
  }
  std::vector<Index> order(dag.panels.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return pathToEnd[a] > pathToEnd[b]; });
  for (Index rank = 0; rank < sizeOf(order); ++rank) dag.panels[order[rank]].rank = rank;
}

struct Destination {
  Index block;
  Update update;
};

/// Splits the rows of `node` by the blocks of its ancestors.
class DestinationFinder {
 public:
  DestinationFinder(const BlockDag& dag, const AssemblyTree& tree) : m_dag(dag), m_tree(tree) {}

  void append(Index node, std::vector<Destination>& destinations) {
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
  std::vector<Run> m_runs;
};

}  // namespace

BlockDag cutIntoBlocks(const AssemblyTree& tree, const Subtrees& subtrees, Index blockSize, int shift) {
  BlockDag dag;
  dag.topOfNode.assign(tree.nodes(), kNone);
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (subtrees.ofNode[node] != kNone) continue;
    TopNode top;
    top.node = node;
    top.shape = {tree.own(node), tree.below(node), evenPieces(tree.own(node), blockSize, 1 << shift), shift};
    const Index extended = std::min(blockSize * blockSize / top.shape.width, kMostExtension * blockSize);
    top.belowHeight = evenPieces(top.shape.below, extended, 1 << shift);
    top.rowBlocks = top.shape.panels() + ceilDiv(top.shape.below, top.belowHeight);
    top.firstPanel = sizeOf(dag.panels);
    for (Index index = 0; index < top.shape.panels(); ++index) {
      dag.panels.push_back({sizeOf(dag.tops), index, dag.blocks(), 0});
      dag.panelOfBlock.insert(dag.panelOfBlock.end(), top.rowBlocks - index, sizeOf(dag.panels) - 1);
    }
    dag.topOfNode[node] = sizeOf(dag.tops);
    dag.tops.push_back(top);
  }
  rankPanels(dag, tree);
  return dag;
}

void listUpdates(BlockDag& dag, const AssemblyTree& tree, const Subtrees& subtrees, const ForkJoin& loops) {
  std::vector<Index> sources = indicesWhere(tree.nodes(), loops, [&](Index node) {
    return subtrees.ofNode[node] != kNone && subtrees.place[node].store == ElementPlace::kRoot;
  });
  const Index roots = sizeOf(sources);
  for (const TopNode& top : dag.tops) sources.push_back(top.node);
  std::vector<std::vector<Destination>> found(ceilDiv(sizeOf(sources), kSourcesPerTask));
  std::vector<Offset> endOf(sources.size());
  loops.forRanges(sizeOf(sources), kSourcesPerTask, [&](Index first, Index last) {
    DestinationFinder finder(dag, tree);
    std::vector<Destination> destinations;
    for (Index k = first; k < last; ++k) {
      finder.append(sources[k], destinations);
      endOf[k] = static_cast<Offset>(destinations.size());
    }
    found[first / kSourcesPerTask].assign(destinations.begin(), destinations.end());
  });
  const auto destinationsOf = [&](Index k) {
    const Destination* const list = found[k / kSourcesPerTask].data();
    return Span<const Destination>(list + (k % kSourcesPerTask == 0 ? 0 : endOf[k - 1]), list + endOf[k]);
  };

  dag.updateStart.assign(dag.blocks() + Offset{2}, 0);
  dag.elementReaders.assign(subtrees.list.size(), 0);
  for (Index k = 0; k < sizeOf(sources); ++k) {
    const Index updates = k < roots ? 1 : dag.tops[k - roots].shape.panels();
    for (const Destination& destination : destinationsOf(k)) dag.updateStart[destination.block + 2] += updates;
    if (k < roots) dag.elementReaders[subtrees.ofNode[sources[k]]] += destinationsOf(k).size();
  }
  std::partial_sum(dag.updateStart.begin(), dag.updateStart.end(), dag.updateStart.begin());
  assignLarge(dag.updateList, dag.updateStart.back(), loops);

  const auto add = [&](Index k, Index panel) {
    for (const Destination& destination : destinationsOf(k)) {
      Update& update = dag.updateList[dag.updateStart[destination.block + 1]++];
      update = destination.update;
      update.panel = panel;
    }
  };
  for (Index k = 0; k < roots; ++k) add(k, kNone);
  std::vector<Index> byRank(dag.panels.size());
  for (Index panel = 0; panel < sizeOf(byRank); ++panel) byRank[dag.panels[panel].rank] = panel;
  for (const Index panel : byRank) add(roots + dag.panels[panel].top, panel);
  dag.updateStart.pop_back();
}

}  // namespace dagchol
