// SPDX-License-Identifier: MPL-2.0
// Steady heat in a unit cube, with every rank assembling its own slab of trilinear elements. Neighbouring slabs share
// a plane of nodes, and the solver adds up what each gives it.
//
//   mpirun -n 4 distributed_mesh [ELEMENTS_PER_SIDE]
#include <Eigen/DagCholeskyMPI>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace {

constexpr double kPi = 3.141592653589793;

/// The unknowns are the inner nodes. The faces are held at zero.
struct Cube {
  int side;

  int unknowns() const { return (side - 1) * (side - 1) * (side - 1); }
  /// -1 on a face.
  int unknownAt(int i, int j, int k) const {
    if (i % side == 0 || j % side == 0 || k % side == 0) return -1;
    return (i - 1) + (side - 1) * ((j - 1) + (side - 1) * (k - 1));
  }
  /// The solution for the source 3 pi^2 times this.
  double exactAt(int i, int j, int k) const {
    return std::sin(kPi * i / side) * std::sin(kPi * j / side) * std::sin(kPi * k / side);
  }
};

struct Slab {
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd load;
};

/// The bits of a corner's number are its offsets along the three axes.
void addElement(const Cube& cube, int i, int j, int k, Slab& slab) {
  const double h = 1.0 / cube.side;
  // By the number of axes along which two corners differ.
  const double stiffness[] = {h / 3, 0, -h / 12, -h / 12};
  const auto unknownOf = [&](int corner) { return cube.unknownAt(i + corner % 2, j + corner / 2 % 2, k + corner / 4); };
  for (int a = 0; a < 8; ++a) {
    const int row = unknownOf(a);
    if (row < 0) continue;
    slab.load[row] += 3 * kPi * kPi * cube.exactAt(i + a % 2, j + a / 2 % 2, k + a / 4) * h * h * h / 8;
    for (int b = 0; b <= a; ++b) {
      const int apart = (a ^ b) % 2 + (a ^ b) / 2 % 2 + (a ^ b) / 4;
      if (unknownOf(b) >= 0) slab.entries.emplace_back(row, unknownOf(b), stiffness[apart]);
    }
  }
}

bool solve(const Cube& cube, int rank, int ranks) {
  Slab slab{{}, Eigen::VectorXd::Zero(cube.unknowns())};
  for (int k = cube.side * rank / ranks; k < cube.side * (rank + 1) / ranks; ++k) {
    for (int j = 0; j < cube.side; ++j) {
      for (int i = 0; i < cube.side; ++i) addElement(cube, i, j, k, slab);
    }
  }
  Eigen::SparseMatrix<double> part(cube.unknowns(), cube.unknowns());
  part.setFromTriplets(slab.entries.begin(), slab.entries.end());
  // The solver sums the matrices itself, but reads the right-hand side on rank 0.
  Eigen::VectorXd load(cube.unknowns());
  MPI_Reduce(slab.load.data(), load.data(), cube.unknowns(), MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);

  Eigen::DagDistributedLLT<Eigen::SparseMatrix<double>> solver(MPI_COMM_WORLD);
  solver.compute(part);
  const Eigen::VectorXd temperature = solver.solve(load);
  if (solver.info() != Eigen::Success) {
    if (rank == 0) std::fprintf(stderr, "%s\n", solver.lastErrorMessage().c_str());
    return false;
  }

  const int middle = cube.side / 2;
  const double computed = temperature[cube.unknownAt(middle, middle, middle)];
  const double exact = cube.exactAt(middle, middle, middle);
  std::printf("rank %d of %d assembled %ld entries and holds %.1f MB; at the centre it has %.5f (exactly %.5f)\n", rank,
              ranks, static_cast<long>(part.nonZeros()), static_cast<double>(solver.statistics().bytesNeeded) / 1e6,
              computed, exact);
  // The elements are of second order.
  return std::abs(computed - exact) < 8.0 / (cube.side * cube.side);
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  int rank = 0;
  int ranks = 1;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const long side = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 32;
  const bool valid = side >= 4 && side <= 400;
  if (!valid && rank == 0) std::fprintf(stderr, "The elements on a side must number from 4 to 400.\n");
  const bool solved = valid && solve(Cube{static_cast<int>(side)}, rank, ranks);
  MPI_Finalize();
  return solved ? EXIT_SUCCESS : EXIT_FAILURE;
}
