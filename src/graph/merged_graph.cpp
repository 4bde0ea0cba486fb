// SPDX-License-Identifier: MPL-2.0
#include "graph/merged_graph.h"

#include <algorithm>
#include <numeric>

#include "graph/raw_array.h"
#include "graph/sample.h"

namespace dagchol {
namespace {

/// Smaller graphs are ordered in less time than merging takes.
constexpr Index kSmallestMerged = 48;
/// Vertices examined to decide whether to merge. More make the decision surer and a refusal dearer.
constexpr Index kSamples = 128;
/// Merging must remove one vertex in this many to repay its passes over the graph.
constexpr Index kWorthwhileShare = 10;
/// Edges in one task: fewer balance the load better and cost more scheduling.
constexpr Offset kEdgesPerTask = 1 << 17;
/// Each task of mergeGroups needs an array over all groups, so their number trades memory against parallelism.
constexpr Index kMostGroupTasks = 8;

Index verticesPerTask(const Graph& graph) {
  return static_cast<Index>(std::max<Offset>(1, graph.size() / (1 + graph.start.back() / kEdgesPerTask)));
}

Offset degreeOf(const Graph& graph, Index vertex) { return graph.start[vertex + 1] - graph.start[vertex]; }

/// Equal for equal closed neighbourhoods. The square tells apart sets that have the same sum.
std::uint32_t neighbourhoodHash(const Graph& graph, Index vertex) {
  const auto mix = [](std::uint32_t value) { return value * (value + 0x9E3779B9U); };
  std::uint32_t hash = mix(vertex);
  for (const Index neighbour : graph.neighbours(vertex)) hash += mix(neighbour);
  return hash;
}

/// Looks for twins at scattered vertices, and reads at most a small share of the edges.
bool sampleHasTwins(const Graph& graph) {
  const Index samples = std::min(kSamples, graph.size() / 8);
  Offset budget = graph.start.back() / 4;
  Index examined = 0;
  Index twins = 0;
  for (; examined < samples && budget > 0; ++examined) {
    const Index vertex = sampleIndex(examined, graph.size());
    const std::uint32_t hash = neighbourhoodHash(graph, vertex);
    const Offset degree = degreeOf(graph, vertex);
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (degreeOf(graph, neighbour) != degree) continue;
      budget -= degree;
      if (neighbourhoodHash(graph, neighbour) != hash) continue;
      ++twins;
      break;
    }
  }
  return twins * kWorthwhileShare > examined;
}

/// Whether two lists are the same sequence once each has lost the other's owner.
bool sameApartFromOwners(Span<const Index> left, Index leftOwner, Span<const Index> right, Index rightOwner) {
  const Index* other = right.begin();
  for (const Index neighbour : left) {
    if (neighbour == rightOwner) continue;
    if (*other == leftOwner) ++other;
    if (*other++ != neighbour) return false;
  }
  return true;
}

/// For two adjacent vertices.
bool areTwins(const Graph& graph, Index left, Index right, Array<Index>& sorted) {
  const Span<const Index> leftList = graph.neighbours(left);
  const Span<const Index> rightList = graph.neighbours(right);
  if (leftList.size() != rightList.size()) return false;
  if (sameApartFromOwners(leftList, left, rightList, right)) return true;
  sorted.assign(leftList.begin(), leftList.end());
  sorted.insert(sorted.end(), rightList.begin(), rightList.end());
  Index* const middle = sorted.data() + leftList.size();
  std::sort(sorted.data(), middle);
  std::sort(middle, middle + rightList.size());
  return sameApartFromOwners({sorted.data(), middle}, left, {middle, middle + rightList.size()}, right);
}

/// Recognises the usual case, consecutive twins with sorted lists, in a loop that vectorises.
bool repeatsPrevious(const Graph& graph, Index vertex) {
  if (vertex == 0 || degreeOf(graph, vertex) != degreeOf(graph, vertex - 1)) return false;
  const Span<const Index> previous = graph.neighbours(vertex - 1);
  const Index* const list = previous.end();
  Index differences = 0;
  Index exchanges = 0;
  for (Index k = 0; k < previous.size(); ++k) {
    differences += previous[k] != list[k];
    exchanges += static_cast<int>(previous[k] == vertex) & static_cast<int>(list[k] == vertex - 1);
  }
  return differences == 1 && exchanges == 1;
}

/// For each vertex a twin with a lower number, or the vertex itself if it is the first of its kind: the leader.
Array<Index> findEarlierTwins(const Graph& graph, const ForkJoin& loops) {
  const RawArray<std::uint32_t> hash(graph.size());
  Array<Index> twin(graph.size());
  loops.forRanges(graph.size(), verticesPerTask(graph), [&](Index first, Index last) {
    for (Index vertex = first; vertex < last; ++vertex) {
      twin[vertex] = repeatsPrevious(graph, vertex) ? vertex - 1 : vertex;
      hash[vertex] = twin[vertex] == vertex || vertex == first ? neighbourhoodHash(graph, vertex) : hash[vertex - 1];
    }
  });
  loops.forRanges(graph.size(), verticesPerTask(graph), [&](Index first, Index last) {
    Array<Index> sorted;
    for (Index vertex = first; vertex < last; ++vertex) {
      if (twin[vertex] != vertex) continue;
      Index lowest = vertex;
      for (const Index neighbour : graph.neighbours(vertex)) {
        if (hash[neighbour] == hash[vertex]) lowest = std::min(lowest, neighbour);
      }
      if (lowest != vertex && areTwins(graph, vertex, lowest, sorted)) twin[vertex] = lowest;
    }
  });
  return twin;
}

/// Everything but the edges.
MergedGraph collectMembers(const Graph& graph, const Array<Index>& group, Index groups) {
  MergedGraph merged;
  merged.graph.start.assign(groups + 1, 0);
  merged.graph.weight.assign(groups, 0);
  merged.memberStart.assign(groups + 1, 0);
  merged.members.resize(graph.size());
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    ++merged.memberStart[group[vertex]];
    merged.graph.weight[group[vertex]] += graph.weightOf(vertex);
  }
  std::partial_sum(merged.memberStart.begin(), merged.memberStart.end(), merged.memberStart.begin());
  for (Index vertex = graph.size() - 1; vertex >= 0; --vertex) {
    merged.members[--merged.memberStart[group[vertex]]] = vertex;
  }
  return merged;
}

/// Counts and then stores the edges that `visit(first, last, emit)` lists by calling `emit(vertex, neighbour)`.
template <class Visit>
void buildEdges(Graph& graph, Index grain, const ForkJoin& loops, const Visit& visit) {
  loops.forRanges(graph.size(), grain, [&](Index first, Index last) {
    visit(first, last, [&](Index vertex, Index /*neighbour*/) { ++graph.start[vertex + 1]; });
  });
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  graph.adjacent.resize(graph.start.back());
  loops.forRanges(graph.size(), grain, [&](Index first, Index last) {
    Index* next = graph.adjacent.data() + graph.start[first];
    visit(first, last, [&](Index /*vertex*/, Index neighbour) { *next++ = neighbour; });
  });
}

}  // namespace

MergedGraph mergeIndistinguishable(Graph graph, const ForkJoin& loops) {
  const Index size = graph.size();
  if (size < kSmallestMerged || !sampleHasTwins(graph)) return {std::move(graph), {}, {}};

  const Array<Index> twin = findEarlierTwins(graph, loops);
  Array<Index> group(size);
  Index groups = 0;
  for (Index vertex = 0; vertex < size; ++vertex) {
    group[vertex] = twin[vertex] == vertex ? groups++ : group[twin[vertex]];
  }
  if (size - groups < size / kWorthwhileShare) return {std::move(graph), {}, {}};

  // A vertex is adjacent to all of a group or to none of it, so the edges between leaders are all the edges.
  MergedGraph merged = collectMembers(graph, group, groups);
  buildEdges(merged.graph, verticesPerTask(graph), loops, [&](Index first, Index last, const auto& emit) {
    for (Index vertex = first; vertex < last; ++vertex) {
      for (const Index neighbour : graph.neighbours(merged.members[merged.memberStart[vertex]])) {
        if (twin[neighbour] == neighbour) emit(vertex, group[neighbour]);
      }
    }
  });
  return merged;
}

MergedGraph mergeGroups(const Graph& graph, const Array<Index>& group, Index groups, const ForkJoin& loops) {
  MergedGraph merged = collectMembers(graph, group, groups);
  const Index grain = std::max(verticesPerTask(graph), groups / kMostGroupTasks + 1);
  buildEdges(merged.graph, grain, loops, [&](Index first, Index last, const auto& emit) {
    Array<Index> seenBy(groups, kNone);
    for (Index vertex = first; vertex < last; ++vertex) {
      seenBy[vertex] = vertex;
      for (Index k = merged.memberStart[vertex]; k < merged.memberStart[vertex + 1]; ++k) {
        for (const Index neighbour : graph.neighbours(merged.members[k])) {
          if (seenBy[group[neighbour]] == vertex) continue;
          seenBy[group[neighbour]] = vertex;
          emit(vertex, group[neighbour]);
        }
      }
    }
  });
  return merged;
}

}  // namespace dagchol
