// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <deque>

#include "graph/raw_array.h"
#include "runtime/fork_join.h"
#include "support/types.h"

namespace dagchol {

/// One level of a multilevel hierarchy: a weighted graph and its map to the next coarser one.
///
/// The lists ascend in memory but may have gaps between them, so that tasks can write them without counting first.
struct Level {
  struct List {
    std::uint32_t begin;
    std::uint32_t end;
  };

  Level() = default;
  Level(Index vertices, Offset room, bool weightedEdges)
      : size(vertices),
        lists(vertices),
        weight(vertices),
        ownEdges(room),
        adjacent(ownEdges.data()),
        edgeWeight(weightedEdges ? RawArray<std::uint32_t>(room) : RawArray<std::uint32_t>()) {}

  Span<const Index> neighbours(Index vertex) const {
    return {adjacent + lists[vertex].begin, adjacent + lists[vertex].end};
  }
  Index degree(Index vertex) const { return static_cast<Index>(lists[vertex].end - lists[vertex].begin); }
  bool hasEdgeWeights() const { return edgeWeight.data() != nullptr; }

  Index size = 0;
  Index totalWeight = 0;
  RawArray<List> lists;
  RawArray<Index> weight;
  RawArray<Index> ownEdges;
  /// Those, or the edges of a graph that the level is the whole of.
  const Index* adjacent = nullptr;
  /// How many of the finest edges each edge stands for. Without it, each counts as one.
  RawArray<std::uint32_t> edgeWeight;
  /// The vertex of the next level that holds each vertex of this one.
  RawArray<Index> coarse;
};

/// Finest first. A deque, so that the finest level can be read while another task adds coarser ones.
using Hierarchy = std::deque<Level>;

/// A small generator whose sequence is the same on every platform.
class Random {
 public:
  explicit Random(std::uint64_t seed) : m_state(seed * 0x9E3779B97F4A7C15U) {}

  /// In [0, bound).
  Index below(Index bound) {
    m_state = m_state * 6364136223846793005U + 1442695040888963407U;
    return static_cast<Index>((m_state >> 32) * static_cast<std::uint64_t>(bound) >> 32);
  }

 private:
  std::uint64_t m_state;
};

}  // namespace dagchol
