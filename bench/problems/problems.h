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
  /// The unknowns come in consecutive groups of this many, which are coupled by dense blocks.
  int blockSize = 1;
  /// For a set that has both kinds.
  bool isDefinite = true;
};

/// `Small` problems have the shape of the `Full` ones, and are solved in milliseconds.
enum class Scale { Full, Small };

/// Positive definite problems of 30,000 to 500,000 unknowns.
std::vector<Problem> largeSet(Scale scale = Scale::Full);

/// Nonsingular indefinite problems of 5e9 to 5e10 flops.
std::vector<Problem> indefiniteSet(Scale scale = Scale::Full);

/// Indefinite problems with so little fill that SimplicialLDLT is the fastest peer.
std::vector<Problem> linearProgramSet(Scale scale = Scale::Full);

/// Indefinite problems whose positive diagonal entries are far from one, as late in an interior-point method.
std::vector<Problem> interiorPointSet(Scale scale = Scale::Full);

/// Bulky problems of 1e12 flops and more, thin ones, and ones that are hard to compress.
std::vector<Problem> lowRankSet(Scale scale = Scale::Full);

/// Cubes from 1e5 to 1e6 unknowns, and one whose plain factor takes over 30 GB.
std::vector<Problem> cubeSet(Scale scale = Scale::Full);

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

/// The Laplacian of a closed triangle mesh whose `nodes` nodes are in no order, raised to `power`, plus a mass term.
LowerMatrix scannedSurface(int nodes, int power = 1);

/// Stretching and bending: the pattern of `scannedSurface(nodes, 2)`, with 3 unknowns a node.
LowerMatrix cloth(int nodes);

/// The pattern of elasticity on ten-node tetrahedra. It has about 25 unknowns for each of the `vertices`.
LowerMatrix quadraticTetrahedra(int vertices);

/// A robot's path through the streets of a town, with a loop closure wherever it has been before. A pose has 6
/// unknowns.
LowerMatrix poseGraph(int poses);

/// The damped normal equations of `cameras` cameras of 9 unknowns, followed by `points` points of 3. Each point is seen
/// by 5 cameras. There are at least 20 cameras.
LowerMatrix bundleAdjustment(int cameras, int points);

/// A block tridiagonal matrix of `count` dense blocks of order `order`, as in optimal control and smoothing.
LowerMatrix stages(int count, int order);

/// A weighted Laplacian of a power-law graph, grown by preferential attachment with two edges for each node.
LowerMatrix hubs(int size);

/// The KKT matrix of an interior-point step for shipping from `side` sources to `side` sinks: the flows, whose diagonal
/// is spread over 1e-6 to 1e6, and then all multipliers but one, which have no stored diagonal.
LowerMatrix transport(int side);

/// A diagonal of `size` entries that are spread over 1e-3 to 1e3, bordered by a row of ones with -1e-8 in the corner.
LowerMatrix borderedDiagonal(int size);

struct LinearSystem {
  LowerMatrix stiffness;
  Eigen::VectorXd load;
};

struct Material {
  double poissonsRatio = 0.3;
  /// Young's modulus in a lattice of inclusions, each 4 cubes wide. It is 1 around them.
  double inclusions = 1;
};

/// Linear elasticity on `nx` x `ny` x `nz` trilinear cubes, clamped at x = 0, with a unit load along -z spread over the
/// free end. It has 3 `nx` (`ny` + 1) (`nz` + 1) unknowns.
LinearSystem cantilever(int nx, int ny, int nz, Material material = {});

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
