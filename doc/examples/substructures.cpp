// SPDX-License-Identifier: MPL-2.0
// A cantilever cut in two. Each half is condensed onto the cut, a small dense system joins them, and the result equals
// that of the whole. The outer half floats: its Schur complement is singular until the clamped half's is added.

#include <Eigen/Cholesky>
#include <Eigen/DagCholesky>
#include <iostream>
#include <numeric>
#include <vector>

#include "beam.h"

namespace {

using Solver = Eigen::DagLLT<Eigen::SparseMatrix<double>>;

std::vector<int> indexRange(int first, int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

}  // namespace

int main() {
  const Beam beam{60, 6, 6, 1.0 / 60};
  const Eigen::VectorXd load = beam.tipLoad(-1e4);

  // The section at the cut is the last of the clamped half and the first of the floating one.
  const int cut = beam.nx / 2;
  const int shared = beam.sectionUnknowns();
  const int clampedSize = cut * shared;
  const int floatingSize = beam.unknowns() - clampedSize + shared;
  const Eigen::VectorXd clampedLoad = load.head(clampedSize);
  Eigen::VectorXd floatingLoad = load.tail(floatingSize);
  floatingLoad.head(shared).setZero();  // A load on the cut must count only once.

  Solver clamped;
  clamped.setSchurVariables(indexRange(clampedSize - shared, shared));
  clamped.compute(beam.stiffness(0, cut));
  Solver floating;
  floating.setSchurVariables(indexRange(0, shared));
  floating.compute(beam.stiffness(cut, beam.nx));
  if (clamped.info() != Eigen::Success || floating.info() != Eigen::Success) {
    std::cerr << clamped.lastErrorMessage() << floating.lastErrorMessage() << '\n';
    return 1;
  }

  const Eigen::MatrixXd cutStiffness = clamped.schurComplement() + floating.schurComplement();
  const Eigen::VectorXd cutLoad = clamped.condense(clampedLoad) + floating.condense(floatingLoad);
  const Eigen::VectorXd cutDisplacement = cutStiffness.llt().solve(cutLoad);

  Eigen::VectorXd joined(beam.unknowns());
  joined.head(clampedSize) = clamped.expand(clampedLoad, cutDisplacement);
  joined.tail(floatingSize) = floating.expand(floatingLoad, cutDisplacement);

  const Solver wholeSolver(beam.stiffness());
  const Eigen::VectorXd whole = wholeSolver.solve(load);
  const double difference = (joined - whole).norm() / whole.norm();
  std::cout << beam.unknowns() << " unknowns, " << shared << " on the cut: largest deflection "
            << 1e3 * joined.minCoeff() << " mm, solved whole " << 1e3 * whole.minCoeff() << " mm, relative difference "
            << difference << '\n';
  return difference < 1e-7 ? 0 : 1;
}
