// SPDX-License-Identifier: MPL-2.0
// Finite differences on regular grids, definite and indefinite.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "problems/assembler.h"
#include "problems/problems.h"

namespace dagchol::bench {
namespace {

using Point = std::array<int, 3>;

/// A box of points, numbered with x running fastest.
struct Grid {
  Point extent;

  int size() const { return extent[0] * extent[1] * extent[2]; }
  int index(const Point& point) const { return point[0] + extent[0] * (point[1] + extent[1] * point[2]); }
  Point point(int index) const {
    return {index % extent[0], index / extent[0] % extent[1], index / (extent[0] * extent[1])};
  }
};

Point next(Point point, int axis) {
  ++point[axis];
  return point;
}

/// Calls `visit(row, column, value)` on the lower triangle of the Laplacian with Dirichlet boundaries.
template <class Visit>
void visitLaplacian(const Grid& grid, int dimensions, Visit visit) {
  for (int index = 0; index < grid.size(); ++index) {
    const Point point = grid.point(index);
    visit(index, index, 2.0 * dimensions);
    for (int axis = 0; axis < dimensions; ++axis) {
      if (point[axis] + 1 < grid.extent[axis]) visit(grid.index(next(point, axis)), index, -1.0);
    }
  }
}

LowerMatrix laplacian(const Grid& grid, int dimensions) {
  Assembler assembler(grid.size());
  visitLaplacian(grid, dimensions, [&](int row, int column, double value) { assembler.add(row, column, value); });
  return assembler.matrix();
}

/// The middle of the first gap in the spectrum of `grid3d(side)` that has at least `count` eigenvalues below it.
double shiftAbove(int side, int count) {
  const Grid grid{{side, side, side}};
  const double step = std::acos(-1.0) / (side + 1);
  std::vector<double> eigenvalues(grid.size(), 0.0);
  for (int index = 0; index < grid.size(); ++index) {
    for (const int wave : grid.point(index)) eigenvalues[index] += 2 - 2 * std::cos(step * (wave + 1));
  }
  std::sort(eigenvalues.begin(), eigenvalues.end());

  constexpr double kSmallestGap = 1e-6;
  const double below = eigenvalues.at(count - 1);
  const auto above = std::upper_bound(eigenvalues.begin(), eigenvalues.end(), below + kSmallestGap);
  const double middle = above == eigenvalues.end() ? below + 1 : (below + *above) / 2;
  // Rounding hides the last bits of the cosine, which differ between mathematical libraries.
  return static_cast<float>(middle);
}

}  // namespace

LowerMatrix tridiagonal(int size) { return laplacian({{size, 1, 1}}, 1); }

LowerMatrix grid2d(int side) { return laplacian({{side, side, 1}}, 2); }

LowerMatrix grid3d(int side) { return laplacian({{side, side, side}}, 3); }

LowerMatrix shifted3d(int side, int negative) {
  LowerMatrix lower = grid3d(side);
  lower.diagonal().array() -= shiftAbove(side, negative);
  return lower;
}

LowerMatrix stokes(int side) {
  const Grid cells{{side, side, side}};
  const int facesPerAxis = (side - 1) * side * side;
  Assembler assembler(3 * facesPerAxis + cells.size() - 1);
  // The pressure of cell 0 is fixed, which removes the constant from the null space.
  const auto addGradient = [&](int velocity, const Point& cell, double value) {
    if (cells.index(cell) > 0) assembler.add(3 * facesPerAxis + cells.index(cell) - 1, velocity, value);
  };

  for (int axis = 0; axis < 3; ++axis) {
    Grid faces = cells;
    --faces.extent[axis];
    const int first = axis * facesPerAxis;
    visitLaplacian(faces, 3,
                   [&](int row, int column, double value) { assembler.add(first + row, first + column, value); });
    for (int face = 0; face < facesPerAxis; ++face) {
      addGradient(first + face, faces.point(face), -1.0);
      addGradient(first + face, next(faces.point(face), axis), 1.0);
    }
  }
  return assembler.matrix();
}

LowerMatrix control(int side) {
  constexpr double kControlCost = 1e-2;
  const Grid grid{{side, side, side}};
  const int controls = grid.size();
  const int multipliers = 2 * grid.size();
  const double mass = 1.0 / ((side + 1) * (side + 1));

  Assembler assembler(3 * grid.size());
  for (int index = 0; index < grid.size(); ++index) {
    assembler.add(index, index, mass);
    assembler.add(controls + index, controls + index, kControlCost * mass);
    assembler.add(multipliers + index, controls + index, -mass);
  }
  visitLaplacian(grid, 3, [&](int row, int column, double value) {
    assembler.add(multipliers + row, column, value);
    if (row != column) assembler.add(multipliers + column, row, value);
  });
  return assembler.matrix();
}

}  // namespace dagchol::bench
