// SPDX-License-Identifier: MPL-2.0
// Problems on random graphs and meshes.

#include <algorithm>
#include <array>
#include <vector>

#include "problems/assembler.h"
#include "problems/mesh_points.h"
#include "problems/problems.h"
#include "problems/random.h"
#include "problems/springs.h"

namespace dagchol::bench {
namespace {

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

LowerMatrix quadraticTetrahedra(int vertices) {
  Random random(10);
  const Delaunay<3> mesh(meshPoints<3>(vertices, {kRange, kRange / 2, kRange / 2}, random));
  const Edges midpoints = mesh.edges();
  Edges couplings;
  for (const auto& corners : mesh.cells()) {
    std::vector<int> nodes(corners.begin(), corners.end());
    for (const int first : corners) {
      for (const int second : corners) {
        if (first >= second) continue;
        const auto midpoint = std::lower_bound(midpoints.begin(), midpoints.end(), std::pair(first, second));
        nodes.push_back(vertices + static_cast<int>(midpoint - midpoints.begin()));
      }
    }
    for (const int first : nodes) {
      for (const int second : nodes) {
        if (first < second) couplings.emplace_back(first, second);
      }
    }
  }
  return springNetwork(vertices + static_cast<int>(midpoints.size()), 3, withoutRepeats(std::move(couplings)));
}

LowerMatrix hubs(int size) {
  // A node appears here once for each of its edges, so that a random entry prefers the well connected.
  std::vector<int> ends{0, 1};
  Edges edges{{0, 1}};
  Random random(size);
  for (int node = 2; node < size; ++node) {
    const int known = static_cast<int>(ends.size());
    for (int link = 0; link < 2; ++link) {
      const int other = ends[random.below(known)];
      edges.emplace_back(other, node);
      ends.insert(ends.end(), {other, node});
    }
  }
  return springNetwork(size, 1, withoutRepeats(std::move(edges)));
}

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
