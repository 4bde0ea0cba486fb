// SPDX-License-Identifier: MPL-2.0
#include "scaling/matching.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

namespace dagchol {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// A scaled diagonal entry below this is weak. Higher keeps more pairs together: fewer delays, more fill.
constexpr double kWeakDiagonal = 0.05;
/// Costs are rounded to so many steps for a factor of 2. Fewer make more paths tie, which ends a search sooner. The
/// scaling is rounded to powers of two anyway.
constexpr double kStepsPerOctave = 4;

/// A column is dense if it has this many times the mean number of entries.
constexpr Offset kDenseColumn = 20;

/// Both triangles by columns, with the cost -log |a| in whole steps. Zeros are left out.
struct CostMatrix {
  Array<Offset> start;
  Array<Index> row;
  Array<double> cost;
};

CostMatrix costMatrix(const Pattern& pattern, const Values<double>& magnitudes) {
  const auto forEachEntry = [&](const auto& visit) {
    // The diagonal comes first in each column, so that it wins ties.
    for (Index col = 0; col < pattern.size(); ++col) {
      if (magnitudes.diagonal[col] > 0) visit(col, col, magnitudes.diagonal[col]);
    }
    for (Index col = 0; col < pattern.size(); ++col) {
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        if (magnitudes.offDiagonal[e] == 0) continue;
        visit(pattern.row[e], col, magnitudes.offDiagonal[e]);
        visit(col, pattern.row[e], magnitudes.offDiagonal[e]);
      }
    }
  };
  CostMatrix matrix;
  matrix.start.assign(pattern.size() + Offset{2}, 0);
  forEachEntry([&](Index, Index col, double) { ++matrix.start[col + 2]; });
  std::partial_sum(matrix.start.begin(), matrix.start.end(), matrix.start.begin());
  matrix.row.resize(matrix.start.back());
  matrix.cost.resize(matrix.start.back());
  forEachEntry([&](Index row, Index col, double size) {
    const Offset slot = matrix.start[col + 1]++;
    matrix.row[slot] = row;
    matrix.cost[slot] = -std::round(kStepsPerOctave * std::log2(size));
  });
  matrix.start.pop_back();
  return matrix;
}

/// The assignment problem by shortest augmenting paths. The duals keep cost - rowDual - colDual >= 0, with equality
/// on the matching.
class Assignment {
 public:
  explicit Assignment(const CostMatrix& matrix)
      : rowDual(matrix.start.size() - 1, 0),
        colDual(rowDual.size(), 0),
        rowOfCol(rowDual.size(), kNone),
        colOfRow(rowDual.size(), kNone),
        m_matrix(matrix),
        m_distance(rowDual.size(), kInfinity),
        m_cameFrom(rowDual.size(), kNone),
        m_settled(rowDual.size(), 0) {
    matchGreedily();
    // A search reads every matched column that it meets, so the dense ones are matched last.
    for (const bool dense : {false, true}) {
      for (Index col = 0; col < sizeOf(rowOfCol); ++col) {
        if (rowOfCol[col] == kNone && isDense(col) == dense) augmentFrom(col);
      }
    }
  }

  Array<double> rowDual;
  Array<double> colDual;
  Array<Index> rowOfCol;
  Array<Index> colOfRow;

 private:
  bool isDense(Index col) const {
    return m_matrix.start[col + 1] - m_matrix.start[col] >
           kDenseColumn * (m_matrix.start.back() / sizeOf(rowOfCol) + 1);
  }

  void matchGreedily() {
    const Index size = sizeOf(rowOfCol);
    // By symmetry a row's smallest cost is that of its column.
    for (Index row = 0; row < size; ++row) {
      const auto first = m_matrix.cost.begin() + m_matrix.start[row];
      const auto last = m_matrix.cost.begin() + m_matrix.start[row + 1];
      if (first != last) rowDual[row] = *std::min_element(first, last);
    }
    for (Index col = 0; col < size; ++col) {
      double least = kInfinity;
      Index best = kNone;
      for (Offset e = m_matrix.start[col]; e < m_matrix.start[col + 1]; ++e) {
        const Index row = m_matrix.row[e];
        const double reduced = m_matrix.cost[e] - rowDual[row];
        if (reduced < least || (reduced == least && colOfRow[best] != kNone)) least = reduced, best = row;
      }
      if (best == kNone) continue;
      colDual[col] = least;
      if (colOfRow[best] == kNone && !isDense(col)) colOfRow[best] = col, rowOfCol[col] = best;
    }
  }

  void relax(Index col, double distance) {
    for (Offset e = m_matrix.start[col]; e < m_matrix.start[col + 1]; ++e) {
      const Index row = m_matrix.row[e];
      const double further = distance + std::max(0.0, m_matrix.cost[e] - rowDual[row] - colDual[col]);
      if (m_settled[row] || further >= m_shortest || further >= m_distance[row]) continue;
      if (m_distance[row] == kInfinity) m_touched.push_back(row);
      m_distance[row] = further;
      m_cameFrom[row] = col;
      if (colOfRow[row] == kNone) {
        m_shortest = further;
        m_freeRow = row;
      } else {
        // Equal distances are taken in the order of their discovery, which finds the nearest free row.
        m_heap.push_back({further, m_pushes++, row});
        std::push_heap(m_heap.begin(), m_heap.end(), std::greater<>());
      }
    }
  }

  void augmentFrom(Index root) {
    m_heap.clear();
    m_touched.clear();
    m_shortest = kInfinity;
    relax(root, 0);
    while (!m_heap.empty() && m_heap.front().distance < m_shortest) {
      const Index row = m_heap.front().row;
      std::pop_heap(m_heap.begin(), m_heap.end(), std::greater<>());
      m_heap.pop_back();
      if (m_settled[row]) continue;
      m_settled[row] = 1;
      relax(colOfRow[row], m_distance[row]);
    }
    // No later path can lead out of the rows of a failed search, so they stay settled for good.
    if (m_shortest == kInfinity) return;
    colDual[root] += m_shortest;
    for (const Index row : m_touched) {
      if (m_settled[row]) {
        rowDual[row] -= m_shortest - m_distance[row];
        colDual[colOfRow[row]] += m_shortest - m_distance[row];
      }
      m_settled[row] = 0;
      m_distance[row] = kInfinity;
    }
    for (Index row = m_freeRow; row != kNone;) {
      colOfRow[row] = m_cameFrom[row];
      std::swap(row, rowOfCol[m_cameFrom[row]]);
    }
  }

  struct Reached {
    double distance;
    Offset when;
    Index row;
    bool operator>(const Reached& other) const {
      return distance != other.distance ? distance > other.distance : when > other.when;
    }
  };

  const CostMatrix& m_matrix;
  Array<double> m_distance;
  Array<Index> m_cameFrom;
  Array<char> m_settled;
  Array<Index> m_touched;
  Array<Reached> m_heap;
  Offset m_pushes = 0;
  double m_shortest = kInfinity;
  Index m_freeRow = kNone;
};

/// Cuts the cycles and paths of the matching into pairs of consecutive unknowns.
void pairUp(const Assignment& assignment, const Array<double>& diagonal, Matching& result) {
  const Index size = sizeOf(diagonal);
  const auto strength = [&](Index k) { return diagonal[k] * result.scale[k] * result.scale[k]; };
  Array<char> visited(size, 0);
  Array<Index> chain;
  for (const bool pathsOnly : {true, false}) {
    for (Index first = 0; first < size; ++first) {
      if (pathsOnly && assignment.colOfRow[first] != kNone) continue;
      chain.clear();
      for (Index k = first; k != kNone && !visited[k]; k = assignment.rowOfCol[k]) {
        visited[k] = 1;
        chain.push_back(k);
      }
      if (!pathsOnly && chain.size() % 2 == 1) {
        // The one that is left over should be the best 1x1 pivot.
        const auto best =
            std::max_element(chain.begin(), chain.end(), [&](Index a, Index b) { return strength(a) < strength(b); });
        std::rotate(chain.begin(), best + 1, chain.end());
      }
      for (std::size_t k = 0; k + 1 < chain.size(); k += 2) {
        if (std::min(strength(chain[k]), strength(chain[k + 1])) >= kWeakDiagonal) continue;
        result.partner[chain[k]] = chain[k + 1];
        result.partner[chain[k + 1]] = chain[k];
        ++result.pairs;
      }
    }
  }
}

}  // namespace

Matching matchUnknowns(const Pattern& pattern, const Values<double>& magnitudes) {
  const CostMatrix costs = costMatrix(pattern, magnitudes);
  const Assignment assignment(costs);
  Matching result{Array<double>(pattern.size()), Array<Index>(pattern.size(), kNone), 0, assignment.rowOfCol};
  for (Index k = 0; k < pattern.size(); ++k)
    result.scale[k] = std::exp2((assignment.rowDual[k] + assignment.colDual[k]) / (2 * kStepsPerOctave));
  pairUp(assignment, magnitudes.diagonal, result);
  return result;
}

}  // namespace dagchol
