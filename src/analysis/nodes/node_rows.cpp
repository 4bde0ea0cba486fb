// SPDX-License-Identifier: MPL-2.0
#include "analysis/nodes/node_rows.h"

#include <array>
#include <numeric>

#include "graph/large_vector.h"
#include "graph/raw_array.h"
#include "support/prefetch.h"

namespace dagchol {
namespace {

/// A vertex is a row of every node on the paths from its earlier neighbours. Taken in order, they leave rows sorted.
/// Each branch and the trunk follow the parts of the paths that lie in them, and so need not wait for one another.
class RowLister {
 public:
  RowLister(AssemblyTree& tree, const Graph& graph, const VertexOrder& order, const ForkJoin& loops)
      : m_tree(tree), m_graph(graph), m_order(order), m_progress(tree.nodes()), m_nodeOf(graph.size()) {
    tree.rowList.resizeUnset(tree.rowStart.back());
    loops.forRanges(tree.nodes(), kVerticesPerTask / 8, [&](Index first, Index last) {
      for (Index node = first; node < last; ++node) {
        m_progress[node] = {tree.rowList.data() + tree.rowStart[node], tree.parent[node], kNone};
        for (const Index vertex : verticesOf(node)) m_nodeOf[vertex] = node;
      }
    });
    if (graph.weight.empty()) return;
    m_firstRow.resize(graph.size() + 1);
    for (Index k = 0; k < graph.size(); ++k) m_firstRow[k + 1] = m_firstRow[k] + graph.weight[order.vertices[k]];
  }

  void listBranch(Branch branch) const {
    // The place of a neighbour in the trunk, above the node that has it.
    Array<Offset> outward;
    Array<Index> earlier;
    for (Index home = branch.first; home < branch.end; ++home) {
      for (Index place = m_order.first[home]; place < m_order.first[home + 1]; ++place) {
        fetchAfter(place);
        const Span<const Index> neighbours = m_graph.neighbours(m_order.vertices[place]);
        if (sizeOf(earlier) < neighbours.size()) earlier.resize(neighbours.size());
        // Picked out first, since no branch could foresee which they are.
        Index* last = earlier.data();
        Index latest = 0;
        for (const Index neighbour : neighbours) {
          const Index node = *last = m_nodeOf[neighbour];
          last += node < home;
          latest = std::max(latest, node);
        }
        for (const Index node : Span<Index>(earlier.data(), last)) climb(node, home, place);
        if (latest < branch.end) continue;
        for (const Index neighbour : neighbours) {
          if (m_nodeOf[neighbour] >= branch.end) outward.push_back(Offset{m_order.place[neighbour]} << 32 | home);
        }
      }
    }
    sortByPlace(outward);
    for (const Offset key : outward) climb(static_cast<Index>(key), branch.end, static_cast<Index>(key >> 32));
  }

  void listTrunk(const Branches& branches) const {
    // A node of the trunk itself, or else its first ancestor there.
    Array<Index> entrance(m_tree.nodes());
    std::iota(entrance.begin(), entrance.end(), 0);
    for (const Branch& branch : branches) {
      for (Index node = branch.end - 1; node >= branch.first; --node) {
        entrance[node] = m_tree.parent[node] == kNone ? kNone : entrance[m_tree.parent[node]];
      }
    }
    for (Index home = 0; home < m_tree.nodes(); ++home) {
      if (entrance[home] != home) continue;
      for (Index place = m_order.first[home]; place < m_order.first[home + 1]; ++place) {
        for (const Index neighbour : m_graph.neighbours(m_order.vertices[place])) {
          climb(entrance[m_nodeOf[neighbour]], home, place);
        }
      }
    }
  }

 private:
  struct Progress {
    Index* next;
    Index parent;
    /// That of the last vertex that was listed.
    Index place;
  };

  Span<const Index> verticesOf(Index node) const {
    return {m_order.vertices.data() + m_order.first[node], m_order.vertices.data() + m_order.first[node + 1]};
  }

  /// In a badly numbered graph a vertex's start, its list and its neighbours' nodes each miss the cache.
  DAGCHOL_PREFETCHER void fetchAfter(Index place) const {
    constexpr Index kStep = 6;
    if (place + 3 * kStep >= m_graph.size()) return;
    const Index* const vertices = m_order.vertices.data() + place;
    platform::prefetch(&m_graph.start[vertices[3 * kStep]]);
    const Span<const Index> later = m_graph.neighbours(vertices[2 * kStep]);
    platform::prefetch(later.begin()), platform::prefetch(later.end());
    platform::prefetch(&m_nodeOf[vertices[3 * kStep]]);
  }

  /// A radix sort on the upper halves.
  static void sortByPlace(Array<Offset>& keys) {
    constexpr int kDigitBits = 8;
    constexpr Offset kDigitMask = (1 << kDigitBits) - 1;
    Offset varying = 0;
    for (const Offset key : keys) varying |= key ^ keys.front();
    Array<Offset> sorted(keys.size());
    for (int shift = 32; shift < 64 && varying >> shift != 0; shift += kDigitBits) {
      std::array<Offset, kDigitMask + 2> next{};
      for (const Offset key : keys) ++next[(key >> shift & kDigitMask) + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
      for (const Offset key : keys) sorted[next[key >> shift & kDigitMask]++] = key;
      keys.swap(sorted);
    }
  }

  /// Lists the vertex at `place` in the nodes from `node` up, as far as they are below `limit` and lack it.
  void climb(Index node, Index limit, Index place) const {
    for (; node < limit && m_progress[node].place != place; node = m_progress[node].parent) {
      Progress& at = m_progress[node];
      at.place = place;
      if (m_firstRow.empty()) {
        *at.next++ = place;
      } else {
        for (Index row = m_firstRow[place], end = m_firstRow[place + 1]; row < end; ++row) *at.next++ = row;
      }
    }
  }

  const AssemblyTree& m_tree;
  const Graph& m_graph;
  const VertexOrder& m_order;
  RawArray<Progress> m_progress;
  RawArray<Index> m_nodeOf;
  /// The position of the first unknown at each place. Empty if each vertex is one unknown.
  Array<Index> m_firstRow;
};

}  // namespace

void listRows(AssemblyTree& tree, const Graph& graph, const VertexOrder& vertexOrder, const ForkJoin& loops) {
  const RowLister lister(tree, graph, vertexOrder, loops);
  // One branch takes least work, and the rows are the same.
  const Branches branches =
      loops.threads() == 1 ? Branches{{0, tree.nodes()}} : findBranches(tree.parent, vertexOrder.first);
  loops.forEach(1 + sizeOf(branches),
                [&](Index k) { k == 0 ? lister.listTrunk(branches) : lister.listBranch(branches[k - 1]); });
}

}  // namespace dagchol
