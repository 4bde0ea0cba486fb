// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>
#include <functional>
#include <string>
#include <vector>

/// Generated test problems. Each function returns the lower triangle of a symmetric matrix, and the same matrix on
/// every call.
namespace dagchol::bench {

using LowerMatrix = Eigen::SparseMatrix<double>;

struct Problem {
  std::string name;
  std::function<LowerMatrix()> make;
};

/// Positive definite problems of 2e9 to 2e11 flops.
std::vector<Problem> largeSet();

/// Nonsingular indefinite problems of 5e9 to 5e10 flops.
std::vector<Problem> indefiniteSet();

/// Positive definite problems with so little arithmetic that a solver's overheads decide its time.
std::vector<Problem> smallSet();

/// The second difference on a line of `size` points.
LowerMatrix tridiagonal(int size);

/// The 5-point Laplacian on a square of `side`^2 points.
LowerMatrix grid2d(int side);

/// The 7-point Laplacian on a cube of `side`^3 points.
LowerMatrix grid3d(int side);

/// A weighted Laplacian of a random tree, which a good ordering factorizes without fill.
LowerMatrix randomTree(int size);

/// Independent dense blocks of order 2 to 8.
LowerMatrix blockDiagonal(int size);

/// Diffusion on the Delaunay triangles of `nodes` random points, numbered from coarse to fine as by a refining mesher.
LowerMatrix surface(int nodes);

/// As `surface`, on the Delaunay tetrahedra of a box.
LowerMatrix tetrahedra(int nodes);

/// The pattern of a shell of four-node elements, with 6 unknowns at each of `length` x `width` nodes.
LowerMatrix shell(int length, int width);

struct LinearSystem {
  LowerMatrix stiffness;
  Eigen::VectorXd load;
};

/// Linear elasticity on `nx` x `ny` x `nz` trilinear cubes, clamped at x = 0, with a unit load along -z spread over the
/// free end. It has 3 `nx` (`ny` + 1) (`nz` + 1) unknowns.
LinearSystem cantilever(int nx, int ny, int nz);

/// `grid3d(side)` minus a multiple of the identity that makes at least `negative` eigenvalues negative, and more only
/// where eigenvalues coincide. `negative` is at least 1 and well below the order.
LowerMatrix shifted3d(int side, int negative);

/// Stokes flow on a staggered grid of `side`^3 cells, velocities first. One pressure is fixed, and the others have no
/// stored diagonal.
LowerMatrix stokes(int side);

/// The KKT matrix of distributed control of Poisson's equation on `side`^3 points: states, controls, and then
/// multipliers, which have no stored diagonal.
LowerMatrix control(int side);

}  // namespace dagchol::bench
