// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include "problems/delaunay.h"
#include "problems/random.h"

namespace dagchol::bench {

/// The position along the Z-order curve.
template <class Point>
std::uint64_t curvePosition(const Point& point) {
  std::uint64_t position = 0;
  for (int bit = kCoordinateBits - 1; bit >= 0; --bit) {
    for (const std::int64_t coordinate : point) position = position << 1 | (coordinate >> bit & 1);
  }
  return position;
}

/// Distinct random points in rounds of refinement. Each round sweeps the whole box and triples the points so far.
template <int Dimension>
auto meshPoints(int count, const std::array<int, Dimension>& box, Random& random) {
  using Point = typename Delaunay<Dimension>::Point;
  std::vector<std::pair<std::uint64_t, Point>> placed;
  std::unordered_set<std::uint64_t> taken(count);
  while (static_cast<int>(placed.size()) < count) {
    Point point;
    for (int axis = 0; axis < Dimension; ++axis) point[axis] = random.below(box[axis]);
    const std::uint64_t position = curvePosition(point);
    if (taken.insert(position).second) placed.emplace_back(position, point);
  }
  for (int end = count; end > 0; end /= 3) std::sort(placed.begin() + end / 3, placed.begin() + end);

  std::vector<Point> points(count);
  std::transform(placed.begin(), placed.end(), points.begin(), [](const auto& entry) { return entry.second; });
  return points;
}

}  // namespace dagchol::bench
