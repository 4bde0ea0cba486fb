// SPDX-License-Identifier: MPL-2.0
// Problems of geometry processing, on a closed triangle mesh.

#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "problems/mesh_points.h"
#include "problems/problems.h"
#include "problems/springs.h"

namespace dagchol::bench {
namespace {

using PlanePoint = Delaunay<2>::Point;

/// Evenly spaced points around the whole square, `perSide` on each side.
std::vector<PlanePoint> seam(int perSide) {
  constexpr std::int64_t kLast = kRange - 1;
  std::vector<PlanePoint> points;
  for (int side = 0; side < 4; ++side) {
    for (int step = 0; step < perSide; ++step) {
      PlanePoint point{kLast * step / perSide, 0};
      for (int turn = 0; turn < side; ++turn) point = {kLast - point[1], point[0]};
      points.push_back(point);
    }
  }
  return points;
}

/// A sphere in the shape of a cushion: two triangulated squares that share their boundary.
Edges closedMesh(int nodes) {
  Random random(nodes);
  std::vector<int> number(nodes);
  std::iota(number.begin(), number.end(), 0);
  for (int node = 1; node < nodes; ++node) std::swap(number[node], number[random.below(node + 1)]);

  const std::vector<PlanePoint> shared = seam(static_cast<int>(std::sqrt(nodes / 2)));
  const int onSeam = static_cast<int>(shared.size());
  const int onTop = (nodes - onSeam) / 2;
  Edges edges;
  for (const int skipped : {0, onTop}) {
    std::vector<PlanePoint> points = shared;
    const int inside = skipped == 0 ? onTop : nodes - onSeam - onTop;
    for (const auto& [x, y] : meshPoints<2>(inside, {kRange - 2, kRange - 2}, random)) points.push_back({x + 1, y + 1});
    const auto numberOf = [&](int point) { return number[point < onSeam ? point : point + skipped]; };
    for (const auto& [first, second] : Delaunay<2>(std::move(points)).edges()) {
      edges.emplace_back(numberOf(first), numberOf(second));
    }
  }
  return withoutRepeats(std::move(edges));
}

}  // namespace

LowerMatrix scannedSurface(int nodes, int power) {
  const LowerMatrix laplacian = springNetwork(nodes, 1, closedMesh(nodes)).selfadjointView<Eigen::Lower>();
  LowerMatrix product = laplacian;
  for (int factor = 1; factor < power; ++factor) product = product * laplacian;
  LowerMatrix lower = product.triangularView<Eigen::Lower>();
  lower.diagonal().array() += kGrounding;
  return lower;
}

LowerMatrix cloth(int nodes) {
  const LowerMatrix squared = scannedSurface(nodes, 2);
  Edges edges;
  for (int node = 0; node < nodes; ++node) {
    for (LowerMatrix::InnerIterator entry(squared, node); entry; ++entry) {
      if (entry.index() != node) edges.emplace_back(node, entry.index());
    }
  }
  return springNetwork(nodes, 3, edges);
}

}  // namespace dagchol::bench
