// SPDX-License-Identifier: MPL-2.0
// Written against release 0.1.0, and never edited: the members that Eigen's simplicial solvers do not have.
#pragma once

#include <stdexcept>

#include "drop_in.h"

namespace released {

template <class Solver>
void determinantsAndInverses() {
  // Its inverse is [3 2 1; 2 4 2; 1 2 3] / 4, whose 1-norm is 2.
  const Matrix A = fromRows({{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}});
  const Solver solver(A);
  CHECK(near(solver.logDeterminant(), std::log(4.0)) && near(solver.logAbsDeterminant(), std::log(4.0)));
  CHECK(agree(solver.inverseDiagonal(), Vector(Eigen::Vector3d(0.75, 1, 0.75))));
  CHECK(agree(Dense(solver.selectedInverse()), Dense(fromRows({{0.75, 0.5, 0}, {0.5, 1, 0.5}, {0, 0.5, 0.75}}))));
  CHECK(solver.rcond() > 0.99 / 8 && solver.rcond() < 3.0 / 8);

  const Vector b = A * ramp(3);
  const Vector y = solver.solveForward(b);
  Vector expected = solver.permutationP() * b;
  solver.matrixL().solveInPlace(expected);
  CHECK(agree(y, expected) && agree(solver.solveBackward(y), ramp(3)));
}

template <class Solver>
void condensation() {
  const Matrix A = fromRows({{2, -1, 0}, {-1, 2, -1}, {0, -1, 3}});
  const Vector b = Eigen::Vector3d(0, 0, 7);
  Solver solver;
  solver.setSchurVariables({2, 0}).compute(A);
  CHECK(agree(solver.schurComplement(), Dense(fromRows({{2.5, -0.5}, {-0.5, 1.5}}))));
  CHECK(agree(solver.condense(b), Vector(Eigen::Vector2d(7, 0))));
  CHECK(agree(solver.expand(b, Vector(Eigen::Vector2d(3, 1))), Vector(Eigen::Vector3d(1, 2, 3))));
  CHECK(solves(solver, A) && throws<std::logic_error>([&] { solver.solveForward(b); }));
  solver.setSchurVariables(Eigen::VectorXi()).compute(A);
  CHECK(solves(solver, A) && solver.schurComplement().size() == 0);
}

inline void changedValues() {
  Matrix A = grid(30, 30);
  LLT solver(A);
  for (const int node : {3, 450}) {
    A.coeffRef(node, node) += 0.5;
    solver.factorizeChanged(A);
    CHECK(solves(solver, A) && Vector(solver.solve(ramp(900))) == Vector(LLT(A).solve(ramp(900))));
  }
}

inline void givenOrders() {
  const Matrix A = grid(4, 3);
  LLT::PermutationType P(12);
  for (int k = 0; k < 12; ++k) P.indices()[k] = (k + 5) % 12;
  LLT solver;
  CHECK(solves(solver.setPermutation(P).compute(A), A) && solver.permutationP().indices() == P.indices());
  CHECK(solver.statistics().ordering == Eigen::DagOrderingMethod::Given);
  CHECK(solves(solver.setPermutation(P.inverse()).compute(A), A) && solver.permutationPinv().indices() == P.indices());

  Eigen::DagOrdering<int>::PermutationType order;
  const Eigen::DagOrdering<int> natural(Eigen::DagOrderingMethod::Natural);
  natural(A, order);
  CHECK(order.indices() == Eigen::VectorXi::LinSpaced(12, 0, 11));
  Eigen::DagOrdering<int>()(A.selfadjointView<Eigen::Lower>(), order);
  CHECK(order.size() == 12 && solves(solver.setPermutation(order.inverse()).compute(A), A));
  CHECK(throws<std::invalid_argument>([&] { natural(Matrix(2, 3), order); }));
  CHECK(solves(Eigen::SimplicialLDLT<Matrix, Eigen::Lower, Eigen::DagOrdering<int>>(A), A));
}

inline bool hasInertia(const LDLT& solver, std::ptrdiff_t positive, std::ptrdiff_t negative, std::ptrdiff_t zero) {
  const Eigen::DagInertia inertia = solver.inertia();
  return inertia.positive == positive && inertia.negative == negative && inertia.zero == zero;
}

inline void pivoting() {
  const Matrix A = fromRows({{0, 3}, {3, 0}});
  LDLT solver;
  CHECK(solver.setPivoting(Eigen::DagPivoting::None).compute(A).info() == Eigen::NumericalIssue);
  CHECK(solves(solver.setPivoting(Eigen::DagPivoting::Auto).compute(A), A) && hasInertia(solver, 1, 1, 0));
  CHECK(near(solver.vectorD().prod(), -9) && near(solver.logAbsDeterminant(), std::log(9.0)));
  // No L and diagonal D give this matrix.
  CHECK(throws<std::logic_error>([&] { solver.matrixL(); }));

  CHECK(solves(solver.setPivoting(Eigen::DagPivoting::Threshold).compute(A), A) && solver.rank() == 2);
  const Dense L = Dense(solver.matrixL().nestedExpression()) + Dense::Identity(2, 2);
  CHECK(agree(Dense(L.lazyProduct(Dense(solver.matrixD()))).lazyProduct(L.transpose()), permuted(solver, A)));
  CHECK(solver.statistics().pivoted && solver.statistics().twoByTwoPivots == 1);
  CHECK(solver.statistics().delayedPivots >= 0 && solver.statistics().delayedPivots <= 2);
}

inline void singularSystems() {
  const Matrix A = fromRows({{1, 1, 0}, {1, 1, 0}, {0, 0, -2}});
  LDLT solver(A);
  CHECK(solver.info() == Eigen::NumericalIssue);
  CHECK(solver.setAllowSingular(true).compute(A).info() == Eigen::Success);
  CHECK(solver.rank() == 2 && hasInertia(solver, 1, 1, 1));
  const Vector b = A * ramp(3);
  CHECK(agree(Vector(A * Vector(solver.solve(b))), b));
}

}  // namespace released
