// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>

#include "support/problems.h"

namespace dagchol::test {

template <class Solver>
Dense<typename Solver::Scalar> denseL(const Solver& solver) {
  Dense<typename Solver::Scalar> lower = solver.matrixL().nestedExpression();
  if (Solver::Traits::WithDiagonal) lower.diagonal().setOnes();
  return lower;
}

template <class Solver>
Dense<typename Solver::Scalar> permuted(const Solver& solver, const Dense<typename Solver::Scalar>& rows) {
  if (solver.permutationP().size() == 0) return rows;
  return solver.permutationP() * rows;
}

/// |P A P^-1 - L D L'| / | |L||D||L'| |, from the accessors.
template <class Solver>
double factorError(const Solver& solver, const Dense<typename Solver::Scalar>& matrix) {
  using Whole = Dense<typename Solver::Scalar>;
  const Whole lower = denseL(solver);
  Whole diagonal = Whole::Identity(matrix.rows(), matrix.rows());
  if constexpr (Solver::Traits::WithDiagonal) diagonal = solver.matrixD();
  const Whole upper = Solver::Traits::Hermitian ? Whole(lower.adjoint()) : Whole(lower.transpose());
  const Whole twisted = permuted(solver, permuted(solver, matrix).transpose()).transpose();
  const Whole scaled = lower * diagonal;
  const double size = largest(lower.cwiseAbs2() * diagonal.cwiseAbs().rowwise().sum());
  return largest(twisted - scaled * upper) / size;
}

}  // namespace dagchol::test
