// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <vector>

/// A steel beam along x, clamped at x = 0 and meshed with trilinear cubes. Units are SI.
///
/// Nodes are numbered one cross-section after another, with three displacements each. The clamped section has no
/// unknowns.
struct Beam {
  static constexpr double kYoungsModulus = 210e9;
  static constexpr double kPoissonsRatio = 0.3;
  static constexpr double kShearModulus = kYoungsModulus / (2 * (1 + kPoissonsRatio));
  static constexpr double kDensity = 7850;

  int nx;  ///< Cubes along each axis.
  int ny;
  int nz;
  double edge;

  double length() const { return nx * edge; }
  double area() const { return ny * nz * edge * edge; }
  int sectionNodes() const { return (ny + 1) * (nz + 1); }
  int sectionUnknowns() const { return 3 * sectionNodes(); }
  int unknowns() const { return nx * sectionUnknowns(); }

  /// The node at a corner of a cube. Bit `axis` of `corner` says at which end of that axis it lies.
  int node(int cube, int corner) const {
    const int x = cube / (ny * nz) + (corner & 1);
    const int y = cube / nz % ny + (corner >> 1 & 1);
    const int z = cube % nz + (corner >> 2);
    return x * sectionNodes() + y * (nz + 1) + z;
  }

  Eigen::Vector3d position(int node) const {
    return edge * Eigen::Vector3i(node / sectionNodes(), node / (nz + 1) % (ny + 1), node % (nz + 1)).cast<double>();
  }

  /// The lower triangle of the stiffness between two cross-sections, with unknowns counted from the first free one.
  Eigen::SparseMatrix<double> stiffness(int firstSection, int lastSection) const {
    return assemble(cubeStiffness(), firstSection, lastSection);
  }
  Eigen::SparseMatrix<double> stiffness() const { return stiffness(0, nx); }

  /// The lumped mass matrix, which is diagonal.
  Eigen::SparseMatrix<double> mass() const {
    return assemble(kDensity * std::pow(edge, 3) / 8 * CubeMatrix::Identity(), 0, nx).pruned();
  }

  /// A force along z, spread evenly over the nodes of the free end.
  Eigen::VectorXd tipLoad(double force) const {
    Eigen::VectorXd load = Eigen::VectorXd::Zero(unknowns());
    load.tail(sectionUnknowns()) = Eigen::Vector3d(0, 0, force / sectionNodes()).replicate(sectionNodes(), 1);
    return load;
  }

 private:
  using CubeMatrix = Eigen::Matrix<double, 24, 24>;

  /// Maps a cube's displacements to the three stretches and three shears at one of its eight Gauss points.
  Eigen::Matrix<double, 6, 24> strainAt(int gaussPoint) const {
    const double nearValue = 0.5 + 0.5 / std::sqrt(3.0);
    Eigen::Matrix<double, 6, 24> strain = Eigen::Matrix<double, 6, 24>::Zero();
    for (int corner = 0; corner < 8; ++corner) {
      const auto shape = [&](int axis) { return ((corner ^ gaussPoint) >> axis & 1) == 0 ? nearValue : 1 - nearValue; };
      for (int axis = 0; axis < 3; ++axis) {
        const int next = (axis + 1) % 3;
        const int last = (axis + 2) % 3;
        const double slope = ((corner >> axis & 1) == 1 ? 1 : -1) * shape(next) * shape(last) / edge;
        strain(axis, 3 * corner + axis) = slope;
        strain(3 + last, 3 * corner + next) = slope;
        strain(3 + next, 3 * corner + last) = slope;
      }
    }
    return strain;
  }

  CubeMatrix cubeStiffness() const {
    Eigen::Matrix<double, 6, 6> material = kShearModulus * Eigen::Matrix<double, 6, 6>::Identity();
    material.topLeftCorner<3, 3>() *= 2;
    material.topLeftCorner<3, 3>().array() += 2 * kShearModulus * kPoissonsRatio / (1 - 2 * kPoissonsRatio);

    CubeMatrix sum = CubeMatrix::Zero();
    for (int gaussPoint = 0; gaussPoint < 8; ++gaussPoint) {
      const Eigen::Matrix<double, 6, 24> strain = strainAt(gaussPoint);
      sum += std::pow(edge, 3) / 8 * strain.transpose() * material * strain;
    }
    return sum;
  }

  Eigen::SparseMatrix<double> assemble(const CubeMatrix& element, int firstSection, int lastSection) const {
    const int offset = std::max(firstSection, 1) * sectionUnknowns();
    std::vector<Eigen::Triplet<double>> entries;
    for (int cube = firstSection * ny * nz; cube < lastSection * ny * nz; ++cube) {
      Eigen::Matrix<int, 24, 1> unknown;
      for (int local = 0; local < 24; ++local) unknown[local] = 3 * node(cube, local / 3) + local % 3 - offset;
      for (int column = 0; column < 24; ++column) {
        for (int row = 0; row < 24; ++row) {
          if (unknown[column] < 0 || unknown[row] < unknown[column]) continue;
          entries.emplace_back(unknown[row], unknown[column], element(row, column));
        }
      }
    }
    const int size = (lastSection + 1) * sectionUnknowns() - offset;
    Eigen::SparseMatrix<double> lower(size, size);
    lower.setFromTriplets(entries.begin(), entries.end());
    return lower;
  }
};
