// SPDX-License-Identifier: MPL-2.0
#include "ordering/minimum_degree/small_minimum_degree.h"

#include <algorithm>
#include <array>

#include "platform/compiler.h"

namespace dagchol {
namespace {

constexpr Index kWordBits = 64;

template <Index Words>
struct VertexSet {
  void flip(Index vertex) { words[wordOf(vertex)] ^= std::uint64_t{1} << (vertex & (kWordBits - 1)); }

  bool empty() const {
    std::uint64_t any = 0;
    for (const std::uint64_t word : words) any |= word;
    return any == 0;
  }

  /// Sums bits within each byte and then the bytes, since a portable build has no instruction for it.
  Index count() const {
    std::uint64_t bytes = 0;
    for (std::uint64_t word : words) {
      word -= (word >> 1) & 0x5555555555555555U;
      word = (word & 0x3333333333333333U) + ((word >> 2) & 0x3333333333333333U);
      bytes += (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU;
    }
    return static_cast<Index>(bytes * 0x0101010101010101U >> 56);
  }

  Index first() const {
    Index k = 0;
    while (k + 1 < Words && words[k] == 0) ++k;
    return k * kWordBits + platform::countTrailingZeros(words[k]);
  }

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (Index k = 0; k < Words; ++k) {
      for (std::uint64_t word = words[k]; word != 0; word &= word - 1)
        visit(k * kWordBits + platform::countTrailingZeros(word));
    }
  }

  static Index wordOf(Index vertex) { return Words == 1 ? 0 : vertex >> 6; }

  std::array<std::uint64_t, Words> words;
};

template <Index Words>
Ordering eliminate(const Graph& graph) {
  constexpr Index kCapacity = Words * kWordBits;
  const Index size = graph.size();
  std::array<VertexSet<Words>, kCapacity> neighbours;
  std::array<VertexSet<Words>, kCapacity> withKey;
  std::array<Index, kCapacity> key;
  std::array<Index, kCapacity> position;
  std::fill_n(withKey.begin(), size, VertexSet<Words>{});
  for (Index vertex = 0; vertex < size; ++vertex) {
    neighbours[vertex] = {};
    for (const Index neighbour : graph.neighbours(vertex)) neighbours[vertex].flip(neighbour);
    key[vertex] = graph.neighbours(vertex).size();
    withKey[key[vertex]].flip(vertex);
  }

  Ordering result{Array<Index>(size), {Array<Index>(size), Array<Index>(size)}, OrderingMethod::MinimumDegree};
  Index lowest = 0;
  for (Index step = 0; step < size; ++step) {
    while (withKey[lowest].empty()) ++lowest;
    const Index pivot = withKey[lowest].first();
    withKey[lowest].flip(pivot);
    const VertexSet<Words> clique = neighbours[pivot];
    const Index below = clique.count();
    result.order[step] = pivot;
    result.tree.below[step] = below;
    position[pivot] = step;
    clique.forEach([&](Index vertex) {
      VertexSet<Words>& row = neighbours[vertex];
      for (Index k = 0; k < Words; ++k) row.words[k] |= clique.words[k];
      row.flip(vertex);
      row.flip(pivot);
      withKey[key[vertex]].flip(vertex);
      const Index degree = row.count();
      // A vertex with no neighbour outside the clique causes no fill, so it goes next.
      key[vertex] = degree < below ? 0 : degree;
      withKey[key[vertex]].flip(vertex);
      lowest = std::min(lowest, key[vertex]);
    });
  }

  for (Index step = 0; step < size; ++step) {
    Index parent = size;
    neighbours[result.order[step]].forEach([&](Index vertex) { parent = std::min(parent, position[vertex]); });
    result.tree.parent[step] = parent == size ? kNone : parent;
  }
  return result;
}

}  // namespace

Ordering smallMinimumDegree(const Graph& graph) {
  return graph.size() <= kWordBits ? eliminate<1>(graph) : eliminate<kLargestSmallGraph / kWordBits>(graph);
}

}  // namespace dagchol
