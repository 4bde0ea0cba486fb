// SPDX-License-Identifier: MPL-2.0
// Linear elements on a string. With c = cos(k pi / (n + 1)), K has the eigenvalues 2 - 2 c and M has (4 + 2 c) / 6.
#include <Spectra/MatOp/SparseSymMatProd.h>
#include <Spectra/SymEigsShiftSolver.h>
#include <Spectra/SymGEigsShiftSolver.h>
#include <Spectra/SymGEigsSolver.h>

#include <Eigen/DagSpectra>
#include <boost/test/unit_test.hpp>

#include "support/examples.h"

using namespace dagchol::test;
using Spectra::GEigsMode, Spectra::SortRule;
using Product = Spectra::SparseSymMatProd<double>;

namespace {

constexpr int kOrder = 200;
constexpr int kModes = 4;

double stiffnessOf(double mode) { return 2 - 2 * std::cos(mode * M_PI / (kOrder + 1)); }
double ratioOf(double mode) { return stiffnessOf(mode) / (1 - stiffnessOf(mode) / 6); }

/// They must be those of the modes from `first` on.
template <class Eigensolver>
void checkModes(Eigensolver&& lanczos, SortRule wanted, double (*eigenvalueOf)(double), int first) {
  lanczos.init();
  lanczos.compute(wanted, 1000, 1e-13, SortRule::SmallestAlge);
  BOOST_TEST_REQUIRE(lanczos.eigenvalues().size() == kModes);
  for (int k = 0; k < kModes; ++k)
    BOOST_TEST(lanczos.eigenvalues()[k] == eigenvalueOf(first + k), boost::test_tools::tolerance(1e-10));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(spectra)

BOOST_AUTO_TEST_CASE(new_shifts_reuse_the_analysis_and_a_count_leaves_the_shift) {
  using Operator = Eigen::DagSparseSymShiftSolve<double, Eigen::Upper>;
  Operator inverse(tridiagonal(kOrder, -1, 2).triangularView<Eigen::Upper>());
  int analyses = 0;
  inverse.solver().options().progress = [&](Eigen::DagPhase phase, double fraction) {
    analyses += phase == Eigen::DagPhase::Analysis && fraction == 1;
    return true;
  };
  for (const int first : {1, 50}) {
    Spectra::SymEigsShiftSolver<Operator> lanczos(inverse, kModes, 20, first == 1 ? 0 : stiffnessOf(first + 1.5));
    BOOST_TEST(inverse.countEigenvaluesBelow(-1) == 0);
    checkModes(lanczos, SortRule::LargestMagn, stiffnessOf, first);
  }
  BOOST_TEST(inverse.countEigenvaluesBelow(stiffnessOf(51.5)) == 51);
  BOOST_TEST(analyses == 1);
  BOOST_TEST(inverse.countEigenvaluesBelow(2) == kOrder / 2);
}

BOOST_AUTO_TEST_CASE(the_generalized_modes_find_the_closed_form) {
  const Matrix stiffness = tridiagonal(kOrder, -1, 2);
  const Matrix mass = tridiagonal(kOrder, 1.0 / 6, 4.0 / 6);
  Product massProduct(mass);
  Product stiffnessProduct(stiffness);
  using Operator = Eigen::DagSymShiftInvert<double, Eigen::Sparse, Eigen::Sparse>;
  Operator inverse(stiffness, mass);
  const double shift = ratioOf(71.5);
  checkModes(
      Spectra::SymGEigsShiftSolver<Operator, Product, GEigsMode::ShiftInvert>(inverse, massProduct, kModes, 20, shift),
      SortRule::LargestMagn, ratioOf, 70);
  checkModes(Spectra::SymGEigsShiftSolver<Operator, Product, GEigsMode::Buckling>(inverse, stiffnessProduct, kModes, 20,
                                                                                  shift),
             SortRule::LargestMagn, ratioOf, 70);
  for (const int below : {0, 71, 130, kOrder}) BOOST_TEST(inverse.countEigenvaluesBelow(ratioOf(below + 0.5)) == below);

  using Halves = Eigen::DagSparseCholesky<double>;
  Halves halves(mass);
  BOOST_TEST((halves.info() == Spectra::CompInfo::Successful));
  checkModes(Spectra::SymGEigsSolver<Product, Halves, GEigsMode::Cholesky>(stiffnessProduct, halves, kModes, 40),
             SortRule::LargestAlge, ratioOf, kOrder - kModes + 1);
}

BOOST_AUTO_TEST_CASE(the_shift_operators_check_symmetry_when_asked) {
  const Matrix mass = tridiagonal(4, 1, 4).triangularView<Eigen::Lower>();
  Matrix stiffness = tridiagonal(4, -1, 2);
  const auto shifted = [&](bool checks) {
    Eigen::DagSymShiftInvert<double> inverse(stiffness, mass);
    inverse.solver().options().checkSymmetry = checks;
    inverse.set_shift(-1);
    Eigen::Vector4d x(3, 6, 9, 12);
    inverse.perform_op(x.data(), x.data());
    return x;
  };
  const Eigen::Vector4d expected(0.5, 1, 1.5, 2);
  BOOST_TEST(shifted(true).isApprox(expected));
  stiffness.coeffRef(0, 1) = 0;
  BOOST_TEST(shifted(false).isApprox(expected));
  BOOST_CHECK_THROW(shifted(true), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(failures_are_those_of_spectras_own_operators) {
  BOOST_CHECK_THROW(Eigen::DagSparseSymShiftSolve<double>(Matrix(2, 3)), std::invalid_argument);
  BOOST_CHECK_THROW(Eigen::DagSymShiftInvert<double>(Matrix(2, 2), Matrix(3, 3)), std::invalid_argument);
  Eigen::DagSparseSymShiftSolve<double> inverse(tridiagonal(2, -1, 2));
  BOOST_CHECK_THROW(inverse.set_shift(1), std::invalid_argument);
  Eigen::Vector2d x(1, 1);
  BOOST_CHECK_THROW(inverse.perform_op(x.data(), x.data()), std::runtime_error);
  BOOST_TEST(inverse.countEigenvaluesBelow(3) == 1);
  BOOST_TEST((Eigen::DagSparseCholesky<double>(tridiagonal(2, 3, 1)).info() == Spectra::CompInfo::NumericalIssue));
}

BOOST_AUTO_TEST_SUITE_END()
