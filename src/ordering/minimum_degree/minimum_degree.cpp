// SPDX-License-Identifier: MPL-2.0
// The quotient graph and the degree bound are those of Amestoy, Davis and Duff (1996). Pivots are ranked by the
// approximate fill of Rothberg and Eisenstat (1998), which the same quantities give for free.
#include "ordering/minimum_degree/minimum_degree.h"

#include <cmath>
#include <limits>
#include <new>

#include "ordering/bucket_queue.h"
#include "ordering/minimum_degree/elimination_record.h"

namespace dagchol {
namespace {

/// Times the square root of the size, the degree of a dense vertex. Larger gives slightly less fill, slowly.
constexpr double kDenseFactor = 10;
/// Nor is a vertex dense unless it has this many times the mean degree: where all rows are long, none stands out.
constexpr double kDenseOverMean = 4;
/// More buckets rank pivots more finely and take longer to scan.
constexpr Index kBucketsPerDegree = 2;
/// From this size on, a group of merged vertices could fill much by going too early.
constexpr Index kLargeGroup = 32;
/// Larger degrees share a bucket, which bounds the queue's memory.
constexpr Index kLargestRankedDegree = 1 << 16;
/// List entries scanned between two polls: a few milliseconds.
constexpr Offset kEntriesPerPoll = 1 << 18;
/// The id and the length stand before an element's list, so that the lists can be walked and compacted.
constexpr Index kHeader = 2;

/// A variable, or after its elimination the element (clique) that this left.
struct alignas(32) Node {
  /// In the pool: a variable's elements followed by its variables, or an element's variables.
  std::uint32_t start;
  Index length;
  Index elements;
  /// A variable's unknowns, negated while it is in the pivot's element. For an element, the weight of its variables
  /// outside that of the pivot `link`. Not positive once either is merged or absorbed.
  Index weight;
  /// A bound on a variable's external degree; the weight of an element's variables.
  Index degree;
  /// The pivot that an element was last measured against; the next variable with the same hash, then its key.
  Index link;
  std::uint32_t hash;
  /// The next in the ring of vertices that are eliminated together; the position of an element's last column.
  Index nextMember;
};

class MinimumDegree {
 public:
  MinimumDegree(const Graph& graph, Index interior)
      : m_interior(interior),
        m_size(graph.size()),
        m_nodes(m_size),
        m_pool(poolSize(graph)),
        m_marks(3 * static_cast<Offset>(m_size) + 2, kNone),
        m_queue(m_size, kBucketsPerDegree * std::min(m_size, kLargestRankedDegree) + 1),
        m_record(graph, interior) {
    load(graph);
  }

  Ordering run(const Poll& poll) {
    while (!m_record.isComplete()) {
      const Index pivot = m_queue.popLowest();
      const Index firstPosition = m_record.size();
      const Span<Index> variables = formElement(pivot);
      measureElements(pivot, variables);
      updateVariables(pivot, variables);
      requeue(pivot, variables);
      m_record.closeElement(firstPosition, m_nodes[pivot].degree);
      if (m_scanned > kEntriesPerPoll) {
        poll();
        m_scanned = 0;
      }
    }
    return m_record.finish();
  }

 private:
  /// Live elements never hold more entries than the graph did, so this leaves room for one more after compaction.
  static Offset poolSize(const Graph& graph) {
    const Offset size = 2 * graph.start.back() + (kHeader + 2) * (Offset{graph.size()} + 1);
    if (size > std::numeric_limits<std::uint32_t>::max()) throw std::bad_alloc();
    return size;
  }

  void load(const Graph& graph) {
    std::copy(graph.adjacent.begin(), graph.adjacent.end(), m_pool.data());
    m_elementsBegin = m_elementsEnd = graph.start.back();
    m_compactAt = m_elementsBegin + m_size;
    const Index dense = denseDegree(graph);
    for (Index vertex = m_size - 1; vertex >= 0; --vertex) {
      const Index length = graph.neighbours(vertex).size();
      const Index weight = length > dense ? 0 : graph.weightOf(vertex);
      m_nodes[vertex] = {static_cast<std::uint32_t>(graph.start[vertex]), length, 0, weight, length, kNone, 0, vertex};
      m_remaining += weight;
      if (vertex >= m_interior) m_queue.keepOut(vertex);
      if (weight == 0) m_record.setAside(vertex);
    }
    const bool plain = graph.weight.empty() && m_remaining == m_size;
    m_keyScale = kBucketsPerDegree * static_cast<float>(m_size) / static_cast<float>(std::max(m_remaining, m_size));
    for (Index vertex = 0; vertex < m_interior; ++vertex) {
      Node& node = m_nodes[vertex];
      if (node.weight == 0) continue;
      if (!plain) {
        node.degree = 0;
        for (const Index neighbour : graph.neighbours(vertex)) node.degree += m_nodes[neighbour].weight;
      }
      m_queue.insert(vertex, key(node.degree, 0, node.weight));
    }
  }

  /// Grows with the fill, given that `clique` of the neighbours are adjacent already. Dividing by the root of the
  /// weight favours large pivots less than the mean fill for each unknown does, and gives fewer flops than either
  /// extreme.
  Index key(Index degree, Index clique, Index weight) const {
    const float pairs = static_cast<float>(degree - clique) * (static_cast<float>(degree) + static_cast<float>(clique));
    const float fill = pairs / std::sqrt(static_cast<float>(weight));
    return static_cast<Index>(m_keyScale * std::sqrt(fill));
  }

  /// Where many vertices have come to share many neighbours that no elimination has touched, as in a bipartite graph,
  /// those may cause no fill although their keys do not show it. The group then ranks by its whole degree.
  Index leastKeyOfGroup(const Node& node) const {
    const Index untouched = node.length - node.elements;
    if (untouched < kLargeGroup) return 0;
    return static_cast<Index>(m_keyScale * static_cast<float>(node.weight)) +
           kBucketsPerDegree * std::min(untouched, kLargestRankedDegree);
  }

  Index* listOf(const Node& node) const { return m_pool.data() + node.start; }

  /// Going round the ring backwards puts every variable before all those that were merged into it.
  void emit(Index variable) {
    m_record.append(variable);
    const Index firstMerged = m_record.size();
    for (Index member = m_nodes[variable].nextMember; member != variable; member = m_nodes[member].nextMember) {
      m_record.append(member);
    }
    m_record.reverseFrom(firstMerged);
    m_remaining -= std::abs(m_nodes[variable].weight);
    m_nodes[variable].weight = 0;
  }

  /// Compacting whenever the lists have doubled keeps them in the cache, at a constant cost for each entry.
  void compactElements() {
    Offset kept = m_elementsBegin;
    for (Offset next = m_elementsBegin; next < m_elementsEnd;) {
      Node& element = m_nodes[m_pool[next]];
      const Offset size = kHeader + Offset{m_pool[next + 1]};
      if (element.weight > 0) {
        if (kept != next) std::copy_n(m_pool.data() + next, size, m_pool.data() + kept);
        element.start = static_cast<std::uint32_t>(kept + kHeader);
        kept += size;
      }
      next += size;
    }
    m_elementsEnd = kept;
    m_compactAt = std::min(2 * kept - m_elementsBegin + m_size, 2 * m_elementsBegin + (kHeader + 1) * Offset{m_size});
  }

  /// The union of the pivot's variables and those of its elements, which it absorbs.
  Span<Index> formElement(Index pivot) {
    if (m_elementsEnd > m_compactAt) compactElements();
    Node* const nodes = m_nodes.data();
    Index* const first = m_pool.data() + m_elementsEnd + kHeader;
    Index* last = first;
    const auto gather = [&](const Index* from, const Index* to) {
      for (; from != to; ++from) {
        const Index variable = *from;
        const Index weight = nodes[variable].weight;
        *last = variable;
        last += weight > 0;
        nodes[variable].weight = -std::abs(weight);
      }
    };
    const Index position = m_record.size();
    emit(pivot);
    const Node& node = nodes[pivot];
    const Index* const list = listOf(node);
    for (Index k = 0; k < node.elements; ++k) {
      Node& element = nodes[list[k]];
      gather(listOf(element), listOf(element) + element.length);
      element.link = pivot;
      element.weight = 0;
      m_record.setParent(element.nextMember, position);
    }
    gather(list + node.elements, list + node.length);
    return {first, last};
  }

  /// Finds for each element next to the pivot's how much of it lies outside.
  void measureElements(Index pivot, Span<Index> variables) {
    Node* const nodes = m_nodes.data();
    for (const Index variable : variables) {
      m_queue.remove(variable);
      const Node node = nodes[variable];
      const Index* const list = listOf(node);
      for (Index k = 0; k < node.elements; ++k) {
        Node& element = nodes[list[k]];
        const Index isCurrent = -static_cast<Index>(element.link == pivot);
        element.weight = ((element.weight & isCurrent) | (element.degree & ~isCurrent)) + node.weight;
        element.link = pivot;
        // With nothing outside the pivot's element, it is absorbed.
        if (element.weight == 0)
          m_record.deferParent(element.nextMember, {listOf(element), listOf(element) + element.length});
      }
    }
  }

  /// Drops from each variable's list what the new element covers, and bounds its degree outside that element.
  void updateVariables(Index pivot, Span<Index> variables) {
    Node* const nodes = m_nodes.data();
    Index* const hashHead = m_marks.data() + m_size;
    const std::uint64_t hashes = 2 * static_cast<std::uint64_t>(variables.size());
    std::fill_n(hashHead, hashes, kNone);
    for (const Index variable : variables) {
      Node& node = nodes[variable];
      Index* const list = listOf(node);
      Offset degree = 0;
      std::uint32_t hash = 0;
      Index kept = 0;
      Index elements = 0;
      m_scanned += node.length;
      for (Index k = 0, oldElements = node.elements, oldLength = node.length; k < oldLength; ++k) {
        const Index entry = list[k];
        const Index weight = nodes[entry].weight;
        const Index keep = -static_cast<Index>(weight > 0);
        list[kept] = entry;
        kept -= keep;
        elements = k < oldElements ? kept : elements;
        degree += weight & keep;
        hash += entry & keep;
      }
      if (kept == 0 && variable < m_interior) {
        emit(variable);
        continue;
      }
      // The list has lost the pivot or one of the pivot's elements, so there is room.
      list[kept] = list[elements];
      list[elements] = pivot;
      node.elements = elements + 1;
      node.length = kept + 1;
      node.degree = static_cast<Index>(std::min<Offset>(node.degree, degree));
      node.hash = hash;
      Index& head = hashHead[static_cast<std::uint32_t>(hash * 0x9E3779B9U) * hashes >> 32];
      if (mergeIntoTwin(variable, head)) continue;
      node.link = head;
      head = variable;
    }
  }

  bool mergeIntoTwin(Index variable, Index candidate) {
    Node& node = m_nodes[variable];
    for (; candidate != kNone; candidate = m_nodes[candidate].link) {
      Node& twin = m_nodes[candidate];
      if (twin.hash != node.hash || twin.length != node.length) continue;
      if ((candidate < m_interior) != (variable < m_interior) || !haveSameList(variable, twin)) continue;
      twin.weight += node.weight;
      node.weight = 0;
      std::swap(twin.nextMember, node.nextMember);
      return true;
    }
    return false;
  }

  bool haveSameList(Index variable, const Node& other) {
    const Node& node = m_nodes[variable];
    const Index* const list = listOf(node);
    const Index* const otherList = listOf(other);
    if (m_stamp == std::numeric_limits<Index>::max()) {
      std::fill_n(m_marks.begin(), m_size, kNone);
      m_stamp = 0;
    }
    const Index stamp = ++m_stamp;
    for (Index k = 0; k < node.length; ++k) m_marks[list[k]] = stamp;
    return std::all_of(otherList, otherList + other.length, [&](Index entry) { return m_marks[entry] == stamp; });
  }

  /// Stores the new element and ranks its surviving variables.
  void requeue(Index pivot, Span<Index> variables) {
    Node* const nodes = m_nodes.data();
    Index length = 0;
    Index total = 0;
    for (const Index variable : variables) {
      const Index weight = nodes[variable].weight = -nodes[variable].weight;
      variables[length] = variable;
      length += weight > 0;
      total += weight;
    }
    for (Index k = 0; k < length; ++k) {
      Node& node = nodes[variables[k]];
      const Index clique = total - node.weight;
      node.degree = clique + std::min(node.degree, m_remaining - total);
      node.link = key(node.degree, clique, node.weight);
      if (node.weight >= kLargeGroup) node.link = std::max(node.link, leastKeyOfGroup(node));
    }
    // A loop of its own, so that no insertion waits for a square root.
    for (Index k = 0; k < length; ++k) {
      if (variables[k] < m_interior) m_queue.insert(variables[k], nodes[variables[k]].link);
    }
    nodes[pivot] = {
        static_cast<std::uint32_t>(m_elementsEnd + kHeader), length, 0, total, total, kNone, 0, m_record.size() - 1};
    m_pool[m_elementsEnd] = pivot;
    m_pool[m_elementsEnd + 1] = length;
    m_elementsEnd += kHeader + length;
  }

  Index m_interior;
  Index m_size;
  RawArray<Node> m_nodes;
  /// The variables' lists where the graph had them, then the elements' lists.
  RawArray<Index> m_pool;
  /// A stamp for each node, then the hash table of the pivot's variables.
  Array<Index> m_marks;
  BucketQueue m_queue;
  EliminationRecord m_record;
  Offset m_elementsBegin = 0;
  Offset m_elementsEnd = 0;
  Offset m_compactAt = 0;
  Offset m_scanned = 0;
  Index m_stamp = 0;
  /// The weight of all variables.
  Index m_remaining = 0;
  float m_keyScale = 1;
};

}  // namespace

Index denseDegree(const Graph& graph) {
  const double mean = static_cast<double>(graph.start.back()) / std::max(graph.size(), 1);
  return static_cast<Index>(std::max(kDenseFactor * std::sqrt(graph.size()), kDenseOverMean * mean));
}

Ordering minimumDegree(const Graph& graph, Index interior, const Poll& poll) {
  return MinimumDegree(graph, interior).run(poll);
}

}  // namespace dagchol
