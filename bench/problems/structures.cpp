// SPDX-License-Identifier: MPL-2.0
// Stiffness matrices with several unknowns a node.

#include <array>
#include <cmath>

#include "problems/assembler.h"
#include "problems/problems.h"
#include "problems/random.h"

namespace dagchol::bench {
namespace {

using CubeStiffness = Eigen::Matrix<double, 24, 24>;

/// Bit `axis` of a corner's number says at which end of that axis it lies.
int side(int corner, int axis) { return corner >> axis & 1; }

/// The gradients of the unit cube's eight shape functions at the Gauss point nearest to `gaussCorner`.
Eigen::Matrix<double, 3, 8> shapeGradients(int gaussCorner) {
  const double nearValue = 0.5 + 0.5 / std::sqrt(3.0);
  Eigen::Matrix<double, 3, 8> gradients;
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis) {
      double product = side(corner, axis) == 1 ? 1.0 : -1.0;
      for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
        product *= side(corner, other) == side(gaussCorner, other) ? nearValue : 1 - nearValue;
      }
      gradients(axis, corner) = product;
    }
  }
  return gradients;
}

/// The unit cube of an isotropic material with a Young's modulus of one.
CubeStiffness cubeStiffness(double poissonsRatio) {
  const double shear = 1 / (2 * (1 + poissonsRatio));
  const double lame = 2 * shear * poissonsRatio / (1 - 2 * poissonsRatio);
  CubeStiffness stiffness = CubeStiffness::Zero();
  for (int gaussCorner = 0; gaussCorner < 8; ++gaussCorner) {
    const Eigen::Matrix<double, 3, 8> gradients = shapeGradients(gaussCorner);
    for (int first = 0; first < 8; ++first) {
      for (int second = 0; second < 8; ++second) {
        const Eigen::Matrix3d outer = gradients.col(first) * gradients.col(second).transpose();
        stiffness.block<3, 3>(3 * first, 3 * second) +=
            (lame * outer + shear * (outer.transpose() + outer.trace() * Eigen::Matrix3d::Identity())) / 8;
      }
    }
  }
  return stiffness;
}

/// Adds a symmetric element matrix. A negative unknown is clamped.
template <class Element, class Unknowns>
void addElement(Assembler& assembler, const Element& element, const Unknowns& unknowns) {
  for (int column = 0; column < element.cols(); ++column) {
    if (unknowns[column] < 0) continue;
    for (int row = column; row < element.rows(); ++row) {
      if (unknowns[row] >= 0) assembler.add(unknowns[row], unknowns[column], element(row, column));
    }
  }
}

/// Joins two nodes of a shell by a spring whose 6 x 6 stiffness is dense and diagonally dominant.
void addShellSpring(Assembler& assembler, int first, int second, Random& random) {
  Eigen::Matrix<double, 6, 6> spring;
  std::array<int, 12> unknowns{};
  for (int column = 0; column < 6; ++column) {
    spring(column, column) = random.between(1.0, 2.0);
    for (int row = 0; row < column; ++row) spring(row, column) = spring(column, row) = random.between(-0.15, 0.15);
    unknowns[column] = 6 * first + column;
    unknowns[6 + column] = 6 * second + column;
  }
  Eigen::Matrix<double, 12, 12> element;
  element << spring, -spring, -spring, spring;
  addElement(assembler, element, unknowns);
}

}  // namespace

LinearSystem cantilever(int nx, int ny, int nz, Material material) {
  // The clamped nodes at x = 0 get negative numbers.
  const auto node = [=](int x, int y, int z) { return ((x - 1) * (ny + 1) + y) * (nz + 1) + z; };
  const int size = 3 * nx * (ny + 1) * (nz + 1);
  const CubeStiffness element = cubeStiffness(material.poissonsRatio);
  Assembler assembler(size);
  LinearSystem system{LowerMatrix(), Eigen::VectorXd::Zero(size)};

  for (int cube = 0; cube < nx * ny * nz; ++cube) {
    std::array<int, 24> unknowns{};
    for (int corner = 0; corner < 8; ++corner) {
      const int x = cube / (ny * nz) + side(corner, 0);
      const int first = 3 * node(x, cube / nz % ny + side(corner, 1), cube % nz + side(corner, 2));
      for (int axis = 0; axis < 3; ++axis) unknowns[3 * corner + axis] = first + axis;
      if (x == nx) system.load[first + 2] -= 0.25 / (ny * nz);
    }
    const bool isIncluded = cube / (ny * nz) % 8 >= 4 && cube / nz % ny % 8 >= 4 && cube % nz % 8 >= 4;
    addElement(assembler, (isIncluded ? material.inclusions : 1) * element, unknowns);
  }
  system.stiffness = assembler.matrix();
  return system;
}

LowerMatrix shell(int length, int width) {
  constexpr double kFoundationStiffness = 1e-4;
  Random random(6);
  Assembler assembler(6 * length * width);
  for (int node = 0; node < length * width; ++node) {
    const int across = node % width;
    if (across + 1 < width) addShellSpring(assembler, node, node + 1, random);
    if (node / width + 1 == length) continue;
    for (const int step : {-1, 0, 1}) {
      if (across + step >= 0 && across + step < width) addShellSpring(assembler, node, node + width + step, random);
    }
  }
  assembler.addToDiagonal(kFoundationStiffness);
  return assembler.matrix();
}

}  // namespace dagchol::bench
