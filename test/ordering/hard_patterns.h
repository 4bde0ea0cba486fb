// SPDX-License-Identifier: MPL-2.0
// Patterns on which a careless ordering needs many times the flops of a good one.
#pragma once

#include <functional>

#include "patterns.h"

namespace dagchol::test {

/// Builds a graph piece by piece. Each function returns the first of the vertices that it adds.
class Builder {
 public:
  Index vertices(Index count) { return (m_size += count) - count; }
  void join(Index from, Index to) { m_edges.emplace_back(from, to); }
  Index below(Index bound) { return randomBelow(m_random, bound); }

  Index grid(Index width, Index height, Index depth = 1) {
    const Index first = vertices(width * height * depth);
    for (const auto& [from, to] : gridEdges(width, height, depth)) join(first + from, first + to);
    return first;
  }

  /// Each entry is there with a chance of `percent`.
  Index band(Index size, Index halfWidth, Index percent = 100) {
    const Index first = vertices(size);
    for (Index row = 0; row < size; ++row) {
      for (Index col = std::max(0, row - halfWidth); col < row; ++col) {
        if (below(100) < percent) join(first + row, first + col);
      }
    }
    return first;
  }

  /// `count` vertices, of which the k-th has the neighbours neighbour(k, 0), ..., neighbour(k, degree - 1).
  Index rows(Index count, Index degree, const std::function<Index(Index, Index)>& neighbour) {
    const Index first = vertices(count);
    for (Index k = 0; k < count * degree; ++k) join(first + k / degree, neighbour(k / degree, k % degree));
    return first;
  }

  /// Such rows with neighbours drawn from the vertices below `bound`.
  Index randomRows(Index count, Index degree, Index bound) {
    return rows(count, degree, [&](Index, Index) { return below(bound); });
  }

  void shuffle() { m_edges = shuffled(std::move(m_edges), m_size, m_random); }
  /// The vertices that are added from now on have no stored diagonal.
  void constraints() { m_firstEmpty = m_size; }
  Graph graph() const { return graphOf(m_size, m_edges); }
  Index firstEmpty() const { return m_firstEmpty; }

 private:
  std::mt19937 m_random{7};
  Edges m_edges;
  Index m_size = 0;
  Index m_firstEmpty = std::numeric_limits<Index>::max();
};

struct HardPattern {
  const char* name;
  void (*build)(Builder&);
};

inline const HardPattern kHardPatterns[] = {
    {"band of long rows", [](Builder& b) { b.band(2000, 250), b.shuffle(); }},
    {"long band", [](Builder& b) { b.band(11000, 60, 90), b.shuffle(); }},
    {"band of dense rows among short ones",
     [](Builder& b) {
       b.band(2400, 450, 97), b.rows(5000, 1, [&](Index, Index) { return b.below(2400); }), b.shuffle();
     }},
    {"near-clique", [](Builder& b) { b.band(700, 700, 90), b.randomRows(3000, 3, 700); }},
    {"complete bipartite", [](Builder& b) { b.vertices(200), b.rows(700, 200, [](Index, Index j) { return j; }); }},
    {"grid with dense rows", [](Builder& b) { b.grid(90, 90), b.randomRows(40, 2000, 8100); }},
    {"grid with rows just short of dense", [](Builder& b) { b.grid(20, 20, 20), b.randomRows(30, 700, 8000); }},
    {"grid with local dense rows",
     [](Builder& b) { b.grid(20, 600), b.rows(300, 1200, [](Index k, Index j) { return k * 36 + j; }); }},
    {"grid with shortcuts", [](Builder& b) { b.grid(110, 110), b.randomRows(150, 2, 12100); }},
    {"hubs",
     [](Builder& b) { b.rows(9000, 2, [&](Index k, Index) { return b.below(1 + b.below(1 + b.below(k + 1))); }); }},
    {"hubs joined by a few short rows",
     [](Builder& b) {
       b.grid(600, 1), b.rows(600 * 70, 1, [](Index k, Index) { return k % 600; }), b.randomRows(100, 8, 600);
     }},
    {"points and cameras",
     [](Builder& b) { b.vertices(500), b.rows(12000, 4, [&](Index k, Index) { return (k + b.below(60)) % 500; }); }},
    {"shared variable",
     [](Builder& b) {
       b.vertices(3001), b.constraints(), b.rows(3000, 2, [](Index k, Index j) { return j == 0 ? k : 3000; });
     }},
    {"several shared variables",
     [](Builder& b) {
       b.vertices(3005), b.constraints(), b.rows(3000, 6, [](Index k, Index j) { return j == 5 ? k + 5 : j; });
     }},
    {"shared variable of a grid",
     [](Builder& b) {
       b.grid(70, 70), b.vertices(1), b.constraints();
       b.rows(2400, 3, [](Index k, Index j) { return j == 2 ? 4900 : 2 * k + j; });
     }},
    {"dense constraints", [](Builder& b) { b.grid(80, 80), b.constraints(), b.randomRows(20, 3000, 6400); }},
    {"long constraints",
     [](Builder& b) {
       b.vertices(6000), b.constraints(),
           b.rows(2000, 4, [&](Index k, Index j) { return j < 3 ? 3 * k + j : 3 * b.below(40); });
     }},
    {"transport", [](Builder& b) {
       b.vertices(10000), b.constraints();
       b.rows(199, 100, [](Index k, Index j) { return k < 100 ? 100 * k + j : 100 * j + k - 100; });
     }}};

}  // namespace dagchol::test
