// SPDX-License-Identifier: MPL-2.0
// Matrices whose nullity follows from mechanics.
#pragma once

#include "support/problems.h"

namespace dagchol::test {

using Triplets = std::vector<Eigen::Triplet<double>>;

inline Matrix assembled(int size, const Triplets& entries) {
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

inline Matrix bothTriangles(const Matrix& lower) { return lower.selfadjointView<Eigen::Lower>(); }

/// Adds stiffness * g g', leaving out the unknowns that are negative.
inline void addSpring(Triplets& entries, double stiffness, const std::vector<std::pair<int, double>>& gradient) {
  for (const auto& [row, left] : gradient) {
    for (const auto& [col, right] : gradient) {
      if (row >= 0 && col >= 0) entries.emplace_back(row, col, stiffness * left * right);
    }
  }
}

/// The Laplacian of a graph: every row adds up to zero.
inline Matrix floating(Matrix lower) {
  lower.diagonal() -= lower.selfadjointView<Eigen::Lower>() * Eigen::VectorXd::Ones(lower.rows());
  return lower;
}

/// A plane truss of jittered nodes, braced by diagonals. It has three rigid motions unless its first column is held.
inline Matrix truss(int length, int height, bool held, Random& random) {
  const Dense<double> jitter = 0.25 * random.dense<double>(2, length * height);
  const int skipped = held ? 2 * height : 0;
  Triplets entries;
  const auto bar = [&](int from, int to) {
    const int along = to / height - from / height;
    const Eigen::Vector2d d = Eigen::Vector2d(along, to % height - from % height) + jitter.col(to) - jitter.col(from);
    addSpring(entries, 2.1e7 / std::pow(d.norm(), 3),
              {{2 * from - skipped, d[0]},
               {2 * from + 1 - skipped, d[1]},
               {2 * to - skipped, -d[0]},
               {2 * to + 1 - skipped, -d[1]}});
  };
  for (int node = 0; node < length * height; ++node) {
    const bool up = node % height + 1 < height;
    if (up) bar(node, node + 1);
    if (node + height < length * height) bar(node, node + height);
    if (up && node + height < length * height) bar(node, node + height + 1);
  }
  return assembled(2 * length * height - skipped, entries);
}

/// An Euler-Bernoulli beam of unit length. It has two rigid motions unless one end is clamped.
inline Matrix beam(int elements, bool clamped) {
  const double h = 1.0 / elements;
  Triplets entries;
  for (int k = 0; k < elements; ++k) {
    const int first = 2 * k - (clamped ? 2 : 0);
    addSpring(entries, 3 / (h * h * h), {{first, 2}, {first + 1, h}, {first + 2, -2}, {first + 3, h}});
    addSpring(entries, 1 / h, {{first + 1, 1}, {first + 3, -1}});
  }
  return assembled(2 * elements + (clamped ? 0 : 2), entries);
}

/// [diag(weights) B'; B 0], where B is the incidence matrix of a square grid without its first `grounded` nodes. With
/// none of those, its constraints add up to zero.
inline Matrix networkKkt(int side, int grounded, double decades, Random& random) {
  const int arcs = 2 * side * (side - 1);
  Triplets entries;
  int arc = 0;
  const auto link = [&](int from, int to) {
    entries.emplace_back(arc, arc, std::pow(10.0, decades * random.real()));
    if (from >= grounded) entries.emplace_back(arcs + from - grounded, arc, 1);
    if (to >= grounded) entries.emplace_back(arcs + to - grounded, arc, -1);
    ++arc;
  };
  for (int node = 0; node < side * side; ++node) {
    if (node % side + 1 < side) link(node, node + 1);
    if (node + side < side * side) link(node, node + side);
  }
  return bothTriangles(assembled(arcs + side * side - grounded, entries));
}

/// [diag(weights) B'; B 0] with a random sparse B of full rank, and then `redundant` combinations of its rows.
inline Matrix randomKkt(int variables, int constraints, int redundant, double decades, Random& random) {
  Dense<double> b = Dense<double>::Zero(constraints + redundant, variables);
  for (int row = 0; row < constraints; ++row) {
    for (int k = 0; k < 4; ++k) b(row, random.integer(0, variables - 1)) = random.real() / 2;
    b(row, row) = 2 + random.real() / 2;
  }
  for (int k = 0; k < 3 * redundant; ++k)
    b.row(constraints + k / 3) += (2 + random.real()) * b.row(random.integer(0, constraints - 1));
  Triplets entries;
  for (int col = 0; col < variables; ++col) {
    entries.emplace_back(col, col, std::pow(10.0, decades * random.real()));
    for (int row = 0; row < b.rows(); ++row) {
      if (b(row, col) != 0) entries.emplace_back(variables + row, col, b(row, col));
    }
  }
  return bothTriangles(assembled(variables + constraints + redundant, entries));
}

/// Units within 1e±12.
inline Eigen::VectorXd randomUnits(Eigen::Index size, Random& random) {
  return (std::log(1e12) * random.dense<double>(size, 1)).array().exp();
}

}  // namespace dagchol::test
