// SPDX-License-Identifier: MPL-2.0
// Stokes flow in the unit square on a staggered grid. The matrix [A G; G^T 0] is indefinite and has no diagonal in its
// second block. Halving the cells must quarter the errors.

#include <Eigen/DagCholesky>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {

constexpr double kPi = 3.141592653589793;

// The exact flow is a vortex. A velocity component is a function of the coordinates along and across its direction,
// and the two components differ only in sign.
double velocity(double along, double across) { return (1 - std::cos(2 * kPi * along)) * std::sin(2 * kPi * across); }
double velocityLaplacian(double along, double across) {
  return 4 * kPi * kPi * (2 * std::cos(2 * kPi * along) - 1) * std::sin(2 * kPi * across);
}
double pressure(double x, double y) { return std::cos(kPi * x) * std::cos(kPi * y); }
double pressureSlope(double along, double across) { return -kPi * std::sin(kPi * along) * std::cos(kPi * across); }

/// Unknowns: the x velocities on inner faces, the y velocities, and the pressures relative to that of cell 0.
struct StokesSystem {
  explicit StokesSystem(int cellsPerSide)
      : side(cellsPerSide),
        spacing(1.0 / side),
        velocities(2 * side * (side - 1)),
        pressures(side * side - 1),
        force(Eigen::VectorXd::Zero(velocities + pressures)),
        exact(velocities + pressures),
        lower(velocities + pressures, velocities + pressures) {
    std::vector<Eigen::Triplet<double>> entries;
    for (int face = 0; face < velocities; ++face) addMomentumEquation(face, entries);
    lower.setFromTriplets(entries.begin(), entries.end());
    for (int cell = 1; cell <= pressures; ++cell) {
      exact[velocities + cell - 1] = pressure(centre(cell % side), centre(cell / side));
    }
    exact.tail(pressures).array() -= pressure(centre(0), centre(0));
  }

  double centre(int cell) const { return (cell + 0.5) * spacing; }

  void addMomentumEquation(int face, std::vector<Eigen::Triplet<double>>& entries) {
    const bool isX = face < velocities / 2;
    const int along = face % (velocities / 2) / side + 1;
    const int across = face % side;
    const double viscous = 1 / (spacing * spacing);
    // Beyond a wall lies a mirror image of the opposite sign, so that the fluid does not slip.
    entries.emplace_back(face, face, (across == 0 || across == side - 1 ? 5 : 4) * viscous);
    if (across > 0) entries.emplace_back(face, face - 1, -viscous);
    if (along > 1) entries.emplace_back(face, face - side, -viscous);
    for (const int beside : {along - 1, along}) {
      const int cell = isX ? across * side + beside : beside * side + across;
      if (cell > 0) entries.emplace_back(velocities + cell - 1, face, (beside == along ? 1 : -1) / spacing);
    }

    const double sign = isX ? 1 : -1;
    exact[face] = sign * velocity(along * spacing, centre(across));
    force[face] =
        pressureSlope(along * spacing, centre(across)) - sign * velocityLaplacian(along * spacing, centre(across));
  }

  int side;
  double spacing;
  int velocities;
  int pressures;
  Eigen::VectorXd force;
  Eigen::VectorXd exact;
  Eigen::SparseMatrix<double> lower;
};

}  // namespace

int main() {
  Eigen::Array2d errors = Eigen::Array2d::Zero();
  Eigen::Array2d orders;
  for (const int side : {16, 32, 64}) {
    const StokesSystem stokes(side);
    const Eigen::DagLDLT<Eigen::SparseMatrix<double>> solver(stokes.lower);
    if (solver.info() != Eigen::Success) {
      std::fprintf(stderr, "%s\n", solver.lastErrorMessage().c_str());
      return 1;
    }
    const Eigen::VectorXd solution = solver.solve(stokes.force);

    const Eigen::VectorXd difference = stokes.spacing * (solution - stokes.exact);
    const Eigen::Array2d finer(difference.head(stokes.velocities).norm(), difference.tail(stokes.pressures).norm());
    orders = (errors / finer).log() / std::log(2.0);
    errors = finer;
    std::printf("%d x %d cells: velocity error %.2e, pressure error %.2e\n", side, side, errors[0], errors[1]);
  }
  std::printf("order of convergence: velocity %.2f, pressure %.2f, expected 2\n", orders[0], orders[1]);
  return ((orders - 2).abs() < 0.1).all() ? 0 : 1;
}
