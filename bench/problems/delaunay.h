// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

namespace dagchol::bench {

/// Coordinates lie in [0, 2^kCoordinateBits), so that the predicates are exact in 128 bits.
constexpr int kCoordinateBits = 18;
constexpr int kRange = 1 << kCoordinateBits;

/// The Delaunay triangulation of distinct integer points, by the insertion method of Bowyer and Watson. It is quick
/// when each point lies near the one before.
template <int Dimension>
class Delaunay {
 public:
  using Point = std::array<std::int64_t, Dimension>;

  explicit Delaunay(std::vector<Point> points) : m_points(std::move(points)), m_count(m_points.size()) {
    addEnclosingCell();
    for (int point = 0; point < m_count; ++point) insert(point);
  }

  /// Each edge once, the smaller vertex first.
  std::vector<std::pair<int, int>> edges() const {
    std::vector<std::pair<int, int>> result;
    for (const Cell& cell : m_cells) {
      if (cell.removed) continue;
      for (const int first : cell.vertex) {
        for (const int second : cell.vertex) {
          if (first < second && second < m_count) result.emplace_back(first, second);
        }
      }
    }
    std::sort(result.begin(), result.end());
    result.erase(std::unique(result.begin(), result.end()), result.end());
    return result;
  }

  /// The vertices of each triangle or tetrahedron.
  std::vector<std::array<int, Dimension + 1>> cells() const {
    std::vector<Corners> result;
    for (const Cell& cell : m_cells) {
      const bool inside = *std::max_element(cell.vertex.begin(), cell.vertex.end()) < m_count;
      if (inside && !cell.removed) result.push_back(cell.vertex);
    }
    return result;
  }

 private:
  __extension__ using Wide = __int128;
  static constexpr int kCorners = Dimension + 1;
  static constexpr int kNone = -1;
  using Corners = std::array<int, kCorners>;
  using Rows = std::array<Point, Dimension>;

  /// A positively oriented simplex. `neighbour[i]` lies opposite `vertex[i]`.
  struct Cell {
    Corners vertex;
    Corners neighbour;
    bool removed = false;
  };

  /// A face of a new cell that still lacks its neighbour.
  struct OpenFace {
    std::uint64_t key;
    int cell;
    int corner;
  };

  static Wide determinant(const Rows& rows) {
    const auto minor = [&](int left, int right) {
      return Wide{rows[0][left] * rows[1][right] - rows[0][right] * rows[1][left]};
    };
    if constexpr (Dimension == 2) {
      return minor(0, 1);
    } else {
      return minor(1, 2) * rows[2][0] - minor(0, 2) * rows[2][1] + minor(0, 1) * rows[2][2];
    }
  }

  Point difference(int to, int from) const {
    Point result;
    for (int axis = 0; axis < Dimension; ++axis) result[axis] = m_points[to][axis] - m_points[from][axis];
    return result;
  }

  /// Proportional to the barycentric coordinate of `point` that belongs to `corner`.
  Wide weight(Corners vertex, int corner, int point) const {
    vertex[corner] = point;
    Rows rows;
    for (int row = 0; row < Dimension; ++row) rows[row] = difference(vertex[row + 1], vertex[0]);
    return determinant(rows);
  }

  /// The weighted squared distances to the corners sum to a positive multiple of radius^2 - |point - centre|^2.
  bool inCircumsphere(const Corners& vertex, int point) const {
    Wide sum = 0;
    for (int corner = 0; corner < kCorners; ++corner) {
      std::int64_t squaredDistance = 0;
      for (const std::int64_t offset : difference(vertex[corner], point)) squaredDistance += offset * offset;
      sum += weight(vertex, corner, point) * squaredDistance;
    }
    return sum > 0;
  }

  void addEnclosingCell() {
    Cell cell{};
    for (int corner = 0; corner < kCorners; ++corner) {
      Point point;
      point.fill(-kRange);
      if (corner > 0) point[corner - 1] = 8 * kRange;
      m_points.push_back(point);
      cell.vertex[corner] = m_count + corner;
      cell.neighbour[corner] = kNone;
    }
    m_cells.push_back(cell);
  }

  int locate(int point) const {
    int cell = m_newest;
    for (int corner = 0; corner < kCorners;) {
      if (weight(m_cells[cell].vertex, corner, point) < 0) {
        cell = m_cells[cell].neighbour[corner];
        corner = 0;
      } else {
        ++corner;
      }
    }
    return cell;
  }

  /// Replaces the cells whose circumsphere holds `point` by a fan around it.
  void insert(int point) {
    m_cavity.assign(1, locate(point));
    m_cells[m_cavity[0]].removed = true;
    for (std::size_t visited = 0; visited < m_cavity.size(); ++visited) {
      const int cell = m_cavity[visited];
      for (int corner = 0; corner < kCorners; ++corner) {
        const int beyond = m_cells[cell].neighbour[corner];
        if (beyond != kNone && m_cells[beyond].removed) continue;
        if (beyond != kNone && inCircumsphere(m_cells[beyond].vertex, point)) {
          m_cells[beyond].removed = true;
          m_cavity.push_back(beyond);
        } else {
          addFanCell(cell, corner, point);
        }
      }
    }
    m_free.insert(m_free.end(), m_cavity.begin(), m_cavity.end());
  }

  void addFanCell(int replaced, int apex, int point) {
    Cell cell = m_cells[replaced];
    cell.vertex[apex] = point;
    cell.removed = false;
    if (m_free.empty()) {
      m_free.push_back(m_cells.size());
      m_cells.emplace_back();
    }
    m_newest = m_free.back();
    m_free.pop_back();
    m_cells[m_newest] = cell;

    if (cell.neighbour[apex] != kNone) {
      Corners& outside = m_cells[cell.neighbour[apex]].neighbour;
      std::replace(outside.begin(), outside.end(), replaced, m_newest);
    }
    for (int corner = 0; corner < kCorners; ++corner) {
      if (corner != apex) join({faceKey(cell.vertex, corner, apex), m_newest, corner});
    }
  }

  /// All open faces share the apex, so their other vertices, at most two, tell them apart.
  static std::uint64_t faceKey(const Corners& vertex, int opposite, int apex) {
    std::uint64_t key = 0;
    for (int corner = 0; corner < kCorners; ++corner) {
      const std::uint64_t index = vertex[corner];
      if (corner != opposite && corner != apex) key = std::max(key, index) | std::min(key, index) << 32;
    }
    return key;
  }

  void join(const OpenFace& face) {
    for (OpenFace& other : m_open) {
      if (other.key != face.key) continue;
      m_cells[face.cell].neighbour[face.corner] = other.cell;
      m_cells[other.cell].neighbour[other.corner] = face.cell;
      other = m_open.back();
      m_open.pop_back();
      return;
    }
    m_open.push_back(face);
  }

  std::vector<Point> m_points;
  int m_count;
  std::vector<Cell> m_cells;
  int m_newest = 0;
  std::vector<int> m_free;
  std::vector<int> m_cavity;
  std::vector<OpenFace> m_open;
};

}  // namespace dagchol::bench
