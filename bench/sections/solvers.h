// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>
#include <array>
#include <stdexcept>

#include "sections/sections.h"

namespace dagchol::bench {

using Llt = Eigen::DagLLT<LowerMatrix>;
using Ldlt = Eigen::DagLDLT<LowerMatrix>;

/// A call that failed must not be reported as a fast one.
template <class Solver>
void requireSuccess(const Solver& solver) {
  if (solver.info() != Eigen::Success) throw std::runtime_error(solver.lastErrorMessage());
}

template <class Solver>
void computeOn(int threads, Solver& solver, const typename Solver::MatrixType& matrix) {
  solver.setNumThreads(threads).compute(matrix);
  requireSuccess(solver);
}

/// Throws unless the solver holds a factor of `matrix`. Returns the backward error of a solve.
template <class Solver>
double requireFactorOf(const LowerMatrix& matrix, const Solver& solver) {
  requireSuccess(solver);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  return checkedError(matrix, solver.solve(b), b);
}

}  // namespace dagchol::bench
