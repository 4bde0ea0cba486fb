// SPDX-License-Identifier: MPL-2.0
// Problems on random graphs and meshes.

#include <algorithm>
#include <array>
#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include "problems/assembler.h"
#include "problems/delaunay.h"
#include "problems/problems.h"
#include "problems/random.h"

namespace dagchol::bench {
namespace {

/// Makes a graph Laplacian definite while leaving it about as ill conditioned as a fine mesh.
constexpr double kGrounding = 1e-4;

constexpr int kRange = 1 << kCoordinateBits;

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

template <int Dimension>
LowerMatrix meshDiffusion(int nodes, const std::array<int, Dimension>& box) {
  Random random(Dimension);
  const Delaunay<Dimension> mesh(meshPoints<Dimension>(nodes, box, random));
  Assembler assembler(nodes);
  for (const auto& [first, second] : mesh.edges()) assembler.connect(first, second, random.between(0.5, 1.5));
  assembler.addToDiagonal(kGrounding);
  return assembler.matrix();
}

}  // namespace

LowerMatrix surface(int nodes) { return meshDiffusion<2>(nodes, {kRange, kRange}); }

LowerMatrix tetrahedra(int nodes) { return meshDiffusion<3>(nodes, {kRange, kRange / 2, kRange / 2}); }

LowerMatrix randomTree(int size) {
  Random random(size);
  Assembler assembler(size);
  for (int node = 1; node < size; ++node) {
    const int parent = random.below(node);
    assembler.connect(node, parent, random.between(0.5, 1.5));
  }
  assembler.addToDiagonal(kGrounding);
  return assembler.matrix();
}

LowerMatrix blockDiagonal(int size) {
  Random random(size);
  Assembler assembler(size);
  for (int begin = 0, end = 0; begin < size; begin = end) {
    end = std::min(size, begin + 2 + random.below(7));
    for (int column = begin; column < end; ++column) {
      for (int row = column + 1; row < end; ++row) assembler.connect(row, column, random.between(0.5, 1.5));
    }
  }
  assembler.addToDiagonal(1.0);
  return assembler.matrix();
}

}  // namespace dagchol::bench
