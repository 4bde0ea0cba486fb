// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "support/executors.h"
#include "support/factor_checks.h"

using namespace dagchol::test;
using Eigen::DagLDLT, Eigen::DagLLT, Eigen::InvalidInput, Eigen::NumericalIssue, Eigen::Success, Eigen::VectorXd;

namespace {

template <class Solver>
void checkSolves(const Solver& solver, const Matrix& lower) {
  const VectorXd b = VectorXd::LinSpaced(lower.rows(), 1, 2);
  BOOST_TEST(lowerBackwardError(lower, solver.solve(b), b) < 1e-14);
  BOOST_TEST(solver.info() == Success);
}

/// The solver says why, solves to NaN, and then works again.
template <class Solver>
void checkFailed(Solver& solver, Eigen::ComputationInfo expected, const char* words) {
  BOOST_TEST(solver.info() == expected);
  BOOST_TEST(solver.lastErrorMessage().find(words) != std::string::npos, solver.lastErrorMessage());
  BOOST_TEST(VectorXd(solver.solve(VectorXd::Ones(solver.rows()))).array().isNaN().all());
  solver.options() = {};
  solver.setSchurVariables({}).setPermutation(typename Solver::PermutationType());
  checkSolves(solver.compute(laplacian(6, 6, 6)), laplacian(6, 6, 6));
}

Matrix fromArrays(int size, std::vector<int> start, std::vector<int> rows, std::vector<double> values) {
  Matrix matrix(size, size);
  matrix.resizeNonZeros(static_cast<Eigen::Index>(rows.size()));
  std::copy(start.begin(), start.end(), matrix.outerIndexPtr());
  std::copy(rows.begin(), rows.end(), matrix.innerIndexPtr());
  std::copy(values.begin(), values.end(), matrix.valuePtr());
  return matrix;
}

Matrix arrow(int size) {
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1.0 * size}};
  for (int k = 1; k < size; ++k) entries.insert(entries.end(), {{k, 0, 1}, {k, k, 2}});
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(bad_input)

BOOST_AUTO_TEST_CASE(failed_column_is_in_the_callers_numbering) {
  for (Matrix matrix : {laplacian(9, 9), laplacian(12, 12, 8)}) {
    matrix.coeffRef(47, 47) = -1;
    DagLLT<Matrix> solver(matrix);
    BOOST_TEST(solver.failedColumn() == 47);
    BOOST_TEST(std::isnan(solver.logDeterminant()));
    checkFailed(solver, NumericalIssue, "not positive definite");
    BOOST_TEST(solver.failedColumn() == -1);
  }
}

BOOST_AUTO_TEST_CASE(failed_column_is_the_same_in_every_task_order) {
  const Matrix matrix = laplacian(8, 8, 6, -1.5);
  DagLLT<Matrix> solver;
  solver.options().blockSize = 8;
  const Eigen::Index expected = solver.compute(matrix).failedColumn();
  BOOST_REQUIRE(expected >= 0);
  for (unsigned seed = 0; seed < 20; ++seed) {
    const ShuffledExecutor executor(seed, 3);
    const dagchol::ExecutorOverride use(executor);
    BOOST_TEST(solver.compute(matrix).failedColumn() == expected);
  }
}

BOOST_AUTO_TEST_CASE(nan_or_infinity_anywhere_is_noticed) {
  const Matrix clean = laplacian(4, 4, 3);
  for (Eigen::Index entry = 0; entry < clean.nonZeros(); ++entry) {
    Matrix matrix = clean;
    matrix.valuePtr()[entry] = entry % 3 == 0 ? std::numeric_limits<double>::infinity() : std::nan("");
    for (const auto kernels : {Eigen::DagKernels::Auto, Eigen::DagKernels::Simd, Eigen::DagKernels::Blas}) {
      DagLLT<Matrix> llt;
      DagLDLT<Matrix> ldlt;
      llt.options().kernels = ldlt.options().kernels = kernels;
      BOOST_TEST(llt.compute(matrix).info() == NumericalIssue);
      BOOST_TEST(llt.setSchurVariables({3, 4, 20}).compute(matrix).info() == NumericalIssue);
      BOOST_TEST(ldlt.setPivoting(static_cast<Eigen::DagPivoting>(entry / 3 % 3)).compute(matrix).info() ==
                 NumericalIssue);
      BOOST_TEST(ldlt.lastErrorMessage().find("NaN") != std::string::npos);
    }
  }
}

BOOST_AUTO_TEST_CASE(misuse_is_invalid_input) {
  const Matrix matrix = laplacian(2, 2);
  DagLLT<Matrix> solver;
  solver.factorize(matrix);
  checkFailed(solver, InvalidInput, "analyzePattern");
  checkFailed(solver.compute(Matrix(3, 4)), InvalidInput, "not square");
  solver.factorize(Matrix(216, 215));
  BOOST_TEST(solver.info() == InvalidInput);
  solver.factorize(matrix);
  checkSolves(solver, matrix);
  solver.factorize(Matrix(4, 3));
  checkFailed(solver, InvalidInput, "not square");
  for (const Eigen::VectorXi& indices : {Eigen::VectorXi{{0, 1, 1, 3}}, Eigen::VectorXi{{0, 1, 2, 4}},
                                         Eigen::VectorXi{{0, -1, 2, 3}}, Eigen::VectorXi{{1, 0}}}) {
    checkFailed(solver.setPermutation(DagLLT<Matrix>::PermutationType(indices)).compute(matrix), InvalidInput,
                "permutation");
  }
  checkFailed(solver.setSchurVariables({1, 1}).compute(matrix), InvalidInput, "repeated");
  checkFailed(solver.setSchurVariables({4}).compute(matrix), InvalidInput, "out of range");
  solver.options().blockSize = -1;
  checkFailed(solver.compute(matrix), InvalidInput, "blockSize");
  solver.options().pivotThreshold = 0.6;
  checkFailed(solver.compute(matrix), InvalidInput, "pivotThreshold");
}

BOOST_AUTO_TEST_CASE(indices_out_of_range_are_refused) {
  DagLLT<Matrix, Eigen::Lower, Eigen::AMDOrdering<int>> solver;
  for (const int index : {-1, 2, 1 << 30}) {
    checkFailed(solver.compute(fromArrays(2, {0, 2, 3}, {0, index, 1}, {2, 1, 2})), InvalidInput, "index");
    solver.analyzePattern(laplacian(2, 1));
    solver.factorize(fromArrays(2, {0, 2, 3}, {0, index, 1}, {2, 1, 2}));
    checkFailed(solver, InvalidInput, "index");
  }
  checkFailed(solver.compute(fromArrays(2, {0, 9, 3}, {0, 1, 1}, {2, 1, 2})), InvalidInput, "outer index");
}

BOOST_AUTO_TEST_CASE(a_right_hand_side_of_the_wrong_size_gives_nan) {
  const Matrix matrix = laplacian(5, 5);
  const DagLLT<Matrix> solver(matrix);
  BOOST_TEST(VectorXd(solver.solve(VectorXd::Ones(7))).array().isNaN().count() == 25);
  BOOST_TEST(solver.info() == InvalidInput);
  BOOST_TEST(solver.lastErrorMessage().find("right-hand side") != std::string::npos);
  checkSolves(solver, matrix);
}

BOOST_AUTO_TEST_CASE(another_pattern_is_analysed_again) {
  for (const Matrix& other : {laplacian(7, 1), Matrix(VectorXd::Constant(7, 3).asDiagonal()), laplacian(9, 9, 9)}) {
    DagLDLT<Matrix> solver;
    solver.analyzePattern(arrow(7));
    solver.factorize(other);
    checkSolves(solver, other);
    solver.factorizeChanged(arrow(7));
    checkSolves(solver, arrow(7));
  }
}

BOOST_AUTO_TEST_CASE(repeated_unsorted_and_zero_entries_are_fine) {
  const Matrix messy = fromArrays(3, {0, 5, 7, 8}, {1, 0, 2, 1, 0, 2, 1, 2}, {-0.25, 4, 0, -0.75, 2, -1, 6, 6});
  for (const int blockSize : {0, 4}) {
    DagLDLT<Matrix> solver;
    solver.options().blockSize = blockSize;
    checkSolves(solver.compute(messy), laplacian(3, 1));
    BOOST_TEST(solver.selectedInverse().nonZeros() == 9);
    BOOST_TEST(solver.selectedInverse().coeff(0, 2) == 1.0 / 204, boost::test_tools::tolerance(1e-14));
  }
}

BOOST_AUTO_TEST_CASE(empty_and_tiny_matrices) {
  DagLDLT<Matrix> solver;
  for (const auto pivoting : {Eigen::DagPivoting::Auto, Eigen::DagPivoting::Threshold}) {
    BOOST_TEST(solver.setPivoting(pivoting).compute(Matrix(0, 0)).info() == Success);
    BOOST_TEST(VectorXd(solver.solve(VectorXd())).size() == 0);
    BOOST_TEST(solver.determinant() == 1);
    BOOST_TEST(solver.matrixL().rows() + solver.selectedInverse().rows() == 0);
    checkSolves(solver.compute(laplacian(1, 1)), laplacian(1, 1));
    checkFailed(solver.compute(Matrix(5, 5)), NumericalIssue, "singular");
  }
  BOOST_TEST(DagLLT<Matrix>(Matrix(5, 5)).info() == NumericalIssue);
}

BOOST_AUTO_TEST_CASE(extreme_scales_lose_nothing) {
  for (const double scale : {1e-305, 1e-160, 1e160, 1e305}) {
    for (const double shift : {0.0, -5.9}) {
      const Matrix matrix = laplacian(8, 7, 6, shift);
      const VectorXd b = VectorXd::Ones(matrix.rows());
      BOOST_TEST(lowerBackwardError(matrix, DagLDLT<Matrix>(scale * matrix).solve(scale * b), b) < 1e-15);
      if (shift == 0)
        BOOST_TEST(lowerBackwardError(matrix, DagLLT<Matrix>(scale * matrix).solve(scale * b), b) < 1e-15);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_chain_of_millions_needs_no_stack) {
  const Matrix chain = laplacian(2'000'000, 1);
  DagLLT<Matrix> solver;
  checkSolves(solver.compute(chain), chain);
  solver.options().kernels = Eigen::DagKernels::Simd;
  solver.options().amalgamation = 0;
  checkSolves(solver.compute(chain), chain);
  BOOST_TEST(solver.statistics().nodes > 1'999'000);
}

BOOST_AUTO_TEST_CASE(a_factor_that_is_too_large_is_counted_and_refused) {
  DagLLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>> solver;
  solver.options().memoryLimit = 1'000'000'000;
  solver.analyzePattern(arrow(66'000));
  BOOST_TEST(solver.statistics().factorNonZeros == 2'178'033'000);
  const std::string bytes = std::to_string(solver.statistics().bytesNeeded);
  const auto namesBytes = [&](const std::bad_alloc& error) {
    return std::string(error.what()).find(bytes) != std::string::npos;
  };
  BOOST_CHECK_EXCEPTION(solver.factorize(arrow(66'000)), std::bad_alloc, namesBytes);
  checkFailed(solver, NumericalIssue, "bytes");
}

BOOST_AUTO_TEST_CASE(l_may_have_more_entries_than_the_index_can_count) {
  const Matrix matrix = arrow(300);
  const DagLLT<Eigen::SparseMatrix<double, Eigen::ColMajor, short>, Eigen::Lower, Eigen::NaturalOrdering<short>> solver(
      matrix);
  BOOST_CHECK_THROW(solver.matrixL(), std::overflow_error);
  checkSolves(solver, matrix);
}

BOOST_AUTO_TEST_CASE(progress_rises_to_one_and_can_cancel_or_throw_at_any_call) {
  const Matrix matrix = laplacian(9, 9, 9, -3);
  DagLDLT<Matrix> solver;
  std::vector<double> fractions;
  solver.options().progress = [&](Eigen::DagPhase, double fraction) { return fractions.push_back(fraction), true; };
  checkSolves(solver.compute(laplacian(14, 14, 14)), laplacian(14, 14, 14));
  const auto factorization = std::find(fractions.begin(), fractions.end(), 1.0) + 1;
  BOOST_TEST(
      (std::is_sorted(factorization, fractions.end()) && fractions.end() - factorization > 4 && fractions.back() == 1));

  for (int stop = 0;; stop += 1 + stop / 4) {
    int calls = 0;
    solver.options().progress = [&](Eigen::DagPhase, double) { return calls++ != stop; };
    if (solver.compute(matrix).info() == Success) break;
    checkFailed(solver, Eigen::NoConvergence, "cancelled");
    solver.options().progress = [](Eigen::DagPhase, double fraction) {
      return fraction < 0.5 ? true : throw std::range_error("mine");
    };
    BOOST_CHECK_THROW(solver.factorize(laplacian(6, 6, 6)), std::range_error);
  }
  checkSolves(solver, matrix);
}

BOOST_AUTO_TEST_SUITE_END()
