// SPDX-License-Identifier: MPL-2.0
// A piece of beam that nothing holds. The solver notices the missing support, and finds the six ways in which the piece
// can move without strain.

#include <Eigen/DagCholesky>
#include <iostream>

#include "beam.h"

int main() {
  const Beam beam{41, 4, 4, 0.025};
  // From the first free cross-section on, so that no node is clamped.
  const Eigen::SparseMatrix<double> stiffness = beam.stiffness(1, beam.nx);

  Eigen::DagLDLT<Eigen::SparseMatrix<double>> solver(stiffness);
  std::cout << "doubtful pivots: " << solver.statistics().doubtfulPivots << '\n';

  solver.setAllowSingular(true).factorize(stiffness);
  const Eigen::MatrixXd motions = solver.nullSpace();
  std::cout << motions.cols() << " rigid motions among " << solver.rows() << " unknowns\n";

  double worst = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    Eigen::VectorXd translation = Eigen::VectorXd::Zero(solver.rows());
    Eigen::VectorXd rotation = translation;
    for (int node = 0; 3 * node < solver.rows(); ++node) {
      const Eigen::Vector3d position = beam.position(node + beam.sectionNodes());
      translation[3 * node + axis] = 1;
      rotation[3 * node + next] = -position[last];
      rotation[3 * node + last] = position[next];
    }
    const auto outside = [&](const Eigen::VectorXd& motion) {
      return (motion - motions * (motions.transpose() * motion)).norm() / motion.norm();
    };
    std::cout << "axis " << axis << ": outside their span lie " << outside(translation) << " of the translation and "
              << outside(rotation) << " of the rotation\n";
    worst = std::max({worst, outside(translation), outside(rotation)});
  }
  return motions.cols() == 6 && worst < 1e-8 ? 0 : 1;
}
