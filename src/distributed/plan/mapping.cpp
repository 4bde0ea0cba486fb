// SPDX-License-Identifier: MPL-2.0
#include "distributed/plan/mapping.h"

#include <cmath>

#include "distributed/plan/source_order.h"

namespace dagchol::distributed {
namespace {

/// A part of [0, ranks), where rank r stands for [r, r + 1).
struct Share {
  double low = 0;
  double width = 0;

  /// The ranks whose middles it holds, or else the one that holds its own middle.
  std::pair<int, int> ranks(int all) const {
    const auto first = static_cast<int>(std::lround(low));
    const int end = std::min(all, static_cast<int>(std::lround(low + width)));
    if (first < end) return {first, end - first};
    return {std::clamp(static_cast<int>(low + width / 2), 0, all - 1), 1};
  }
};

class Mapper {
 public:
  Mapper(const SymbolicFactor& symbolic, int ranks)
      : m_symbolic(symbolic),
        m_dag(symbolic.dag),
        m_ranks(ranks),
        m_load(ranks, 0),
        m_mapping{Array<int>(symbolic.subtrees.list.size()), Array<int>(m_dag.blocks())} {}

  Mapping map() {
    weigh();
    const Array<Share> shares = shareOut();
    // The nodes that have a choice come last, and even out what the others left.
    for (const bool several : {false, true}) {
      for (Index top = 0; top < sizeOf(m_dag.tops); ++top) {
        const auto [first, count] = shares[top].ranks(m_ranks);
        if ((count > 1) == several) spread(top, first, count);
      }
    }
    return std::move(m_mapping);
  }

 private:
  /// A block's owner does its updates, so work counts where it arrives.
  void weigh() {
    const OperationLists lists(m_symbolic, false);
    m_ofBranch.assign(m_dag.tops.size(), 0);
    m_ofChildren.assign(m_dag.tops.size() + 1, 0);
    for (Index block = 0; block < m_dag.blocks(); ++block) {
      m_ofBlock.push_back(lists.seconds(block));
      m_ofBranch[m_dag.panelOf(block).top] += m_ofBlock.back();
    }
    for (const Subtree& subtree : m_symbolic.subtrees.list)
      m_ofChildren[topAbove(m_symbolic, subtree.endNode - 1)] += subtree.seconds;
    for (Index top = 0; top < sizeOf(m_dag.tops); ++top) {
      m_ofBranch[top] += m_ofChildren[top];
      m_ofChildren[topAbove(m_symbolic, m_dag.tops[top].node)] += m_ofBranch[top];
    }
  }

  /// Maps the subtrees, and returns the share of each top node.
  Array<Share> shareOut() {
    Array<Share> shares(m_dag.tops.size() + 1);
    Array<double> given(shares.size(), 0);
    shares.back().width = m_ranks;
    const auto take = [&](Index node, double seconds) {
      const Index parent = topAbove(m_symbolic, node);
      const double width = shares[parent].width * seconds / m_ofChildren[parent];
      given[parent] += width;
      return Share{shares[parent].low + given[parent] - width, width};
    };
    for (Index node = m_symbolic.tree.nodes() - 1; node >= 0; --node) {
      if (const Index top = m_dag.topOfNode[node]; top != kNone) {
        shares[top] = take(node, m_ofBranch[top]);
        continue;
      }
      const Index which = m_symbolic.subtrees.ofNode[node];
      const Subtree& subtree = m_symbolic.subtrees.list[which];
      m_mapping.ofSubtree[which] = take(node, subtree.seconds).ranks(m_ranks).first;
      m_load[m_mapping.ofSubtree[which]] += subtree.seconds;
      node = subtree.firstNode;
    }
    return shares;
  }

  void spread(Index which, int firstRank, int ranks) {
    const TopNode& top = m_dag.tops[which];
    // A square grid has the fewest copies of each block to send. Its last column may be short.
    const auto rows = static_cast<int>(std::sqrt(ranks));
    for (Index panel = 0; panel < top.shape.panels(); ++panel) {
      for (Index first = panel; first < std::min(panel + rows, top.rowBlocks); ++first) {
        int rank = firstRank + (first + which) % rows;
        for (int other = rank + rows; other < firstRank + ranks; other += rows) {
          if (m_load[other] < m_load[rank]) rank = other;
        }
        for (Index rowBlock = first; rowBlock < top.rowBlocks; rowBlock += rows) {
          const Index block = m_dag.blockAt(top, rowBlock, panel);
          m_mapping.ofBlock[block] = rank;
          m_load[rank] += m_ofBlock[block];
        }
      }
    }
  }

  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  int m_ranks;
  /// Seconds: of each rank; of each block; of each top node with its descendants; and of those descendants alone.
  Array<double> m_load;
  Array<double> m_ofBlock;
  Array<double> m_ofBranch;
  Array<double> m_ofChildren;
  Mapping m_mapping;
};

}  // namespace

Mapping mapToRanks(const SymbolicFactor& symbolic, int ranks) { return Mapper(symbolic, ranks).map(); }

}  // namespace dagchol::distributed
