// SPDX-License-Identifier: MPL-2.0
#include "ordering/reuse/repair.h"

#include <algorithm>
#include <bitset>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// A repair is not tried if more than one edge crosses for this many that the graph has, and for a few more.
constexpr Offset kEdgesPerCrossing = 16;
constexpr Offset kCrossingsAnyway = 256;
/// Crossings count as scattered if they join different pairs of this many equal parts of the order.
constexpr Offset kRegions = 64;
/// A vertex sinks only from a node with this many descendants. Lower down it costs less than looking for it does.
constexpr Index kDescendantsToSink = 32;

class Repair {
 public:
  Repair(const SeparatorTree& tree, const MergedGraph& merged, const ForkJoin& loops)
      : m_tree(tree), m_graph(merged.graph), m_loops(loops), m_parent(tree.parent), m_lowest(tree.nodes() + 1) {
    // One more node is above all roots, for the edges between their trees.
    std::replace(m_parent.begin(), m_parent.end(), kNone, tree.nodes());
    for (Index node = 0; node <= tree.nodes(); ++node) m_lowest[node] = node;
    for (Index node = 0; node < tree.nodes(); ++node)
      m_lowest[m_parent[node]] = std::min(m_lowest[m_parent[node]], m_lowest[node]);
    m_parent.push_back(kNone);
    findHomes(merged);
  }

  std::optional<RepairedOrder> run() {
    Array<Findings> parts(ceilDiv(m_graph.size(), kVerticesPerTask));
    m_loops.forRanges(m_graph.size(), kVerticesPerTask,
                      [&](Index first, Index last) { parts[first / kVerticesPerTask] = inspect(first, last); });
    Array<Crossing> crossings;
    for (const Findings& part : parts) {
      crossings.insert(crossings.end(), part.crossings.begin(), part.crossings.end());
      for (const auto& [node, vertex] : part.sinking) moveTo(node, vertex);
    }
    if (static_cast<Offset>(crossings.size()) > m_graph.start.back() / 2 / kEdgesPerCrossing + kCrossingsAnyway)
      return std::nullopt;
    RepairedOrder result;
    cover(crossings, result);
    listVertices(result);
    return result;
  }

 private:
  struct Crossing {
    Index earlier;
    Index later;
    /// The lowest node above both.
    Index meeting;
  };
  /// A node and a vertex.
  using Move = std::pair<Index, Index>;
  struct Findings {
    Array<Crossing> crossings;
    Array<Move> sinking;
  };

  /// A vertex is where its last unknown is.
  void findHomes(const MergedGraph& merged) {
    assignLarge(m_home, m_tree.order.size(), m_loops);
    m_loops.forRanges(m_tree.nodes(), kVerticesPerTask / 8, [&](Index first, Index last) {
      for (Index node = first; node < last; ++node) {
        for (Index k = m_tree.first[node]; k < m_tree.first[node + 1]; ++k) m_home[m_tree.order[k]] = node;
      }
    });
    if (merged.members.empty()) return;
    m_vertexAt.assign(m_home.size(), kNone);
    Array<Index> home(m_graph.size());
    for (Index vertex = 0; vertex < m_graph.size(); ++vertex) {
      const Index* const members = merged.members.data();
      const Index last =
          *std::max_element(members + merged.memberStart[vertex], members + merged.memberStart[vertex + 1],
                            [&](Index a, Index b) { return m_home[a] < m_home[b]; });
      m_vertexAt[last] = vertex;
      home[vertex] = m_home[last];
    }
    m_home = std::move(home);
  }

  Index meetingOf(Index earlier, Index later) const {
    while (m_lowest[later] > earlier) later = m_parent[later];
    return later;
  }

  Findings inspect(Index first, Index last) const {
    Findings found;
    for (Index vertex = first; vertex < last; ++vertex) {
      const Index home = m_home[vertex];
      Index earliest = home;
      Index latest = 0;
      for (const Index neighbour : m_graph.neighbours(vertex)) {
        earliest = std::min(earliest, m_home[neighbour]);
        latest = std::max(latest, m_home[neighbour]);
      }
      if (earliest < m_lowest[home]) {
        for (const Index neighbour : m_graph.neighbours(vertex)) {
          if (m_home[neighbour] < m_lowest[home]) found.crossings.push_back({neighbour, vertex, kNone});
        }
      } else if (latest < home && earliest < home && home - m_lowest[home] >= kDescendantsToSink) {
        if (const Index meeting = meetingOf(earliest, latest); meeting < home)
          found.sinking.emplace_back(meeting, vertex);
      }
    }
    return found;
  }

  void moveTo(Index node, Index vertex) {
    m_moved.push_back(vertex);
    m_home[vertex] = node;
  }

  /// The highest separators go first, since a vertex that joins one may close crossings below it.
  void cover(Array<Crossing>& crossings, RepairedOrder& result) {
    std::unordered_map<Index, Index> crossingsAt;
    for (Crossing& crossing : crossings) {
      crossing.meeting = meetingOf(m_home[crossing.earlier], m_home[crossing.later]);
      ++crossingsAt[crossing.earlier];
      ++crossingsAt[crossing.later];
      result.crossingEntries +=
          static_cast<double>(m_graph.weightOf(crossing.earlier)) * m_graph.weightOf(crossing.later);
    }
    std::sort(crossings.begin(), crossings.end(), [](const Crossing& a, const Crossing& b) {
      return std::tie(b.meeting, a.later, a.earlier) < std::tie(a.meeting, b.later, b.earlier);
    });
    const auto regionOf = [&](Index node) { return kRegions * m_tree.first[node] / (sizeOf(m_tree.order) + 1); };
    std::bitset<kRegions * kRegions> joined;
    Index lifted = 0;
    for (const Crossing& crossing : crossings) {
      const Index low = std::min(m_home[crossing.earlier], m_home[crossing.later]);
      const Index high = std::max(m_home[crossing.earlier], m_home[crossing.later]);
      if (m_lowest[high] <= low) continue;
      if (regionOf(high) > regionOf(low) + 1) joined.set(regionOf(low) * kRegions + regionOf(high));
      ++lifted;
      // Along a seam, keeping to one side takes fewest vertices.
      const bool isHub = crossingsAt[crossing.earlier] >= 2 * crossingsAt[crossing.later];
      moveTo(meetingOf(low, high), isHub ? crossing.earlier : crossing.later);
      result.liftedUnknowns += m_graph.weightOf(m_moved.back());
    }
    if (lifted > 0) result.scatter = static_cast<double>(joined.count()) / lifted;
  }

  /// A vertex that has moved comes last in its new node.
  void listVertices(RepairedOrder& result) {
    Array<Move> moves;
    for (const Index vertex : m_moved) {
      if (m_home[vertex] != kNone) moves.emplace_back(std::exchange(m_home[vertex], kNone), vertex);
    }
    std::sort(moves.begin(), moves.end());
    assignLarge(result.order, m_graph.size(), m_loops);
    Array<Index> first(m_parent.size() + 1, 0);
    Index count = 0;
    auto move = moves.begin();
    for (Index node = 0; node <= m_tree.nodes(); first[++node] = count) {
      for (Index k = m_tree.first[node], end = m_tree.first[std::min(node + 1, m_tree.nodes())]; k < end; ++k) {
        const Index vertex = m_vertexAt.empty() ? m_tree.order[k] : m_vertexAt[m_tree.order[k]];
        if (vertex != kNone && m_home[vertex] != kNone) result.order[count++] = vertex;
      }
      for (; move != moves.end() && move->first == node; ++move) result.order[count++] = move->second;
    }
    for (const Branch& nodes : findBranches(m_parent, first))
      result.branches.push_back({first[nodes.first], first[nodes.end]});
  }

  const SeparatorTree& m_tree;
  const Graph& m_graph;
  const ForkJoin& m_loops;
  Array<Index> m_parent;
  /// The first node of each node's subtree.
  Array<Index> m_lowest;
  /// Each vertex's node.
  Array<Index> m_home;
  /// For the unknown that stands for a merged vertex, that vertex; kNone for the others.
  Array<Index> m_vertexAt;
  Array<Index> m_moved;
};

}  // namespace

std::optional<RepairedOrder> repairOrder(const SeparatorTree& tree, const MergedGraph& merged, const ForkJoin& loops) {
  return Repair(tree, merged, loops).run();
}

}  // namespace dagchol
