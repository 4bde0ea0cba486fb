// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/dissection/box.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// Cuts parts of a box, each a list of vertices, along level sets.
template <Index Diagonals>
class BoxCutter {
 public:
  struct Range {
    Index lowest;
    Index highest;
  };
  /// They enclose the distances of a part's vertices.
  using Bounds = std::array<Range, Diagonals>;
  /// The vertices at each distance within the bounds, one diagonal after another.
  using Histogram = Array<Index>;
  struct Cut {
    Index diagonal = kNone;
    Index distance = 0;
    SideWeights count{};
  };

  explicit BoxCutter(const Box& box) {
    for (Index k = 0; k < Diagonals; ++k) m_distance[k] = box.distance[k].data();
  }

  bool maySeparate(Index vertex) const { return m_distance[0][vertex] % 2 != 0; }

  void count(Span<Index> part, const Bounds& bounds, Histogram& histogram) const {
    std::array<Offset, Diagonals> origin;
    Index length = 0;
    for (Index k = 0; k < Diagonals; ++k) {
      origin[k] = length - bounds[k].lowest;
      length += bounds[k].highest - bounds[k].lowest + 1;
    }
    histogram.assign(length, 0);
    Index* const counts = histogram.data();
    for (const Index vertex : part) {
      for (Index k = 0; k < Diagonals; ++k) ++counts[origin[k] + m_distance[k][vertex]];
    }
  }

  /// The cheapest level set of the separators' colour, if any. Tightens the bounds.
  Cut choose(const Histogram& histogram, Index size, Bounds& bounds) const {
    Cut best;
    double bestCost = separatorCost(best.count);
    const Index* counts = histogram.data();
    for (Index k = 0; k < Diagonals; ++k) {
      const Index first = bounds[k].lowest;
      const Index length = bounds[k].highest - first + 1;
      Range& range = bounds[k];
      while (counts[range.lowest - first] == 0) ++range.lowest;
      while (counts[range.highest - first] == 0) --range.highest;
      const Index parity = m_distance[k][0] + m_distance[0][0] + 1;
      Index before = counts[range.lowest - first];
      for (Index distance = range.lowest + 1; distance < range.highest; before += counts[distance++ - first]) {
        const Index at = counts[distance - first];
        if ((distance + parity) % 2 != 0 || at >= bestCost) continue;
        const SideWeights weight{before, size - before - at, at};
        const double cost = separatorCost(weight);
        if (cost < bestCost) best = {k, distance, weight}, bestCost = cost;
      }
      counts += length;
    }
    return best;
  }

  Index sideOf(const Cut& cut, Index vertex) const {
    const Index distance = m_distance[cut.diagonal][vertex];
    return static_cast<Index>(distance >= cut.distance) + static_cast<Index>(distance == cut.distance);
  }

  /// Appends each vertex to its side.
  void split(Span<Index> part, const Cut& cut, std::array<Index*, 3> next) const {
    for (const Index vertex : part) *next[sideOf(cut, vertex)]++ = vertex;
  }

  static Bounds boundsOf(Bounds bounds, const Cut& cut, Index side) {
    (side == kLeft ? bounds[cut.diagonal].highest : bounds[cut.diagonal].lowest) =
        cut.distance + (side == kLeft ? -1 : 1);
    return bounds;
  }

 private:
  std::array<const std::uint16_t*, Diagonals> m_distance;
};

}  // namespace dagchol
