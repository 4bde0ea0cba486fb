// SPDX-License-Identifier: MPL-2.0
#include <boost/mpl/list.hpp>
#include <boost/test/unit_test.hpp>

#include "lowrank/cubes.h"
#include "support/executors.h"

using namespace dagchol::test;
using Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

constexpr int kSide = 16;

template <class Scalar>
using Sparse = Eigen::SparseMatrix<Scalar>;
using Solvers =
    boost::mpl::list<Llt, Eigen::DagLDLT<Sparse<float>>, Eigen::DagLDLT<Sparse<Complex>>,
                     Eigen::DagLLT<Sparse<std::complex<float>>>, Eigen::DagNonHermitianLDLT<Sparse<Complex>>>;

/// The row-wise error, after it has checked that no second factor has done the work.
template <class Solver>
double errorOf(const Solver& solver, const typename Solver::MatrixType& lower, int columns = 1) {
  using Scalar = typename Solver::Scalar;
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  Sparse<Scalar> across = lower.template triangularView<Eigen::StrictlyLower>().transpose();
  if (Solver::Traits::Hermitian) across = across.conjugate();
  const Dense<Scalar> b = Random(columns).dense<Scalar>(lower.rows(), columns);
  const std::int64_t bytes = solver.statistics().bytesNeeded;
  const Dense<Scalar> x = solver.solve(b);
  BOOST_TEST(solver.statistics().bytesNeeded == bytes);
  const Sparse<Scalar> whole = lower + across;
  const Dense<Complex> residual =
      b.template cast<Complex>() - whole.template cast<Complex>() * x.template cast<Complex>();
  return largest(
      residual.cwiseAbs().cwiseQuotient((whole.cwiseAbs() * x.cwiseAbs() + b.cwiseAbs()).template cast<double>()));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(low_rank)

BOOST_AUTO_TEST_CASE_TEMPLATE(a_compressed_factor_is_smaller_and_solves_in_full_accuracy, Solver, Solvers) {
  using Scalar = typename Solver::Scalar;
  const auto matrix = cube<Scalar>(kSide, 0, Solver::Traits::Hermitian);
  for (const auto kernels : {Eigen::DagKernels::Auto, Eigen::DagKernels::Blas}) {
    const bool mixed = kernels == Eigen::DagKernels::Auto && Eigen::NumTraits<Scalar>::IsComplex;
    auto solver = compressing<Solver>(1e-3, mixed);
    auto exact = compressing<Solver>(1e-30, mixed);
    solver.options().kernels = exact.options().kernels = kernels;
    solver.compute(matrix), exact.compute(matrix);
    const Eigen::DagStatistics& statistics = solver.statistics();
    BOOST_TEST((statistics.lowRank && statistics.lowRankTolerance == 1e-3 && statistics.roughAttempts == 0));
    BOOST_TEST(statistics.singlePrecision == (mixed && std::is_same_v<Scalar, Complex>));
    BOOST_TEST(statistics.storedEntries < exact.statistics().storedEntries * 9 / 10);
    for (const int columns : {1, 2, 35}) BOOST_TEST(errorOf(solver, matrix, columns) < 20 * kRounding<Scalar>);
  }
}

BOOST_AUTO_TEST_CASE(a_tighter_tolerance_takes_fewer_steps_whatever_the_units) {
  Random random(1);
  const Matrix matrix = cube<double>(kSide);
  const VectorXd units = randomUnits(matrix.rows(), random);
  const VectorXd b = random.dense<double>(matrix.rows(), 1);
  int stepsBefore = 100;
  for (const double tolerance : {1e-3, 1e-6, 1e-11}) {
    auto solver = compressing<Llt>(tolerance);
    Eigen::DagSolveReport report;
    const VectorXd x = solver.compute(matrix).solveWithReport(b, report);
    BOOST_TEST((report.converged && report.steps < std::exchange(stepsBefore, report.steps)));
    const auto entries = static_cast<double>(solver.statistics().storedEntries);
    solver.compute(units.asDiagonal() * matrix * units.asDiagonal());
    BOOST_TEST(std::abs(static_cast<double>(solver.statistics().storedEntries) / entries - 1) < 0.05);
    const VectorXd scaled = solver.solve(units.cwiseProduct(b));
    BOOST_TEST(largest(units.cwiseProduct(scaled) - x) < 1e-13 * largest(x));
  }
  BOOST_TEST(stepsBefore <= 2);
}

BOOST_AUTO_TEST_CASE(the_bits_are_the_same_on_any_schedule_in_a_copy_and_after_loading) {
  const Matrix matrix = cube<double>(kSide, -0.3);
  const Dense<double> b = Random(1).dense<double>(matrix.rows(), 3);
  auto solver = compressing<Ldlt>();
  const Dense<double> x = solver.setNumThreads(1).compute(matrix).solve(b);
  BOOST_TEST(solver.statistics().lowRank);
  const ShuffledExecutor shuffled(1, 5);
  const ThreadExecutor threads(4, 2);
  for (const dagchol::Executor* executor : std::array<const dagchol::Executor*, 2>{&shuffled, &threads}) {
    const dagchol::ExecutorOverride override(*executor);
    BOOST_TEST(sameBits<double>(compressing<Ldlt>().compute(matrix).solve(b), x));
  }
  BOOST_TEST(sameBits<double>(Ldlt(solver).solve(b), x));
  std::stringstream stream;
  std::stringstream plain;
  solver.save(stream);
  compressing<Ldlt>(1e-30).compute(matrix).save(plain);
  BOOST_TEST(stream.str().size() < plain.str().size());
  Ldlt loaded;
  BOOST_TEST(sameBits<double>(loaded.load(stream).solve(b), x));
  BOOST_TEST((loaded.statistics().lowRank && loaded.statistics().lowRankTolerance == 1e-4 && loaded.options().lowRank));
  loaded.factorize(matrix);
  BOOST_TEST(sameBits<double>(loaded.solve(b), x));
}

// The compression moves the least eigenvalue by far more than its distance from zero.
BOOST_AUTO_TEST_CASE(the_status_and_the_inertia_are_those_of_the_matrix_and_not_of_its_approximation) {
  int compressed = 0;
  for (const double gap : {1e-1, 1e-3, 1e-6, 1e-10, -1e-10, -1e-6, -1e-3, -1e-1, -0.55}) {
    const Matrix matrix = cube<double>(kSide, gap - leastEigenvalue(kSide));
    for (const bool mixed : {false, true}) {
      BOOST_TEST_CONTEXT("gap " << gap << ", mixed " << mixed) {
        BOOST_TEST(compressing<Llt>(1e-2, mixed).compute(matrix).info() ==
                   (gap > 0 ? Eigen::Success : Eigen::NumericalIssue));
        auto solver = compressing<Ldlt>(1e-2, mixed);
        BOOST_TEST(solver.compute(matrix).inertia().negative == eigenvaluesBelow(kSide, leastEigenvalue(kSide) - gap));
        BOOST_TEST(errorOf(solver, matrix) < 64 * kRounding<double>);
        compressed += solver.statistics().lowRank;
      }
    }
  }
  BOOST_TEST(compressed >= 10);
}

BOOST_AUTO_TEST_CASE(a_rough_factor_is_tightened_and_a_singular_one_falls_back_until_the_next_analysis) {
  const Matrix matrix = cube<double>(kSide, 1e-4 - leastEigenvalue(kSide));
  auto solver = compressing<Ldlt>(0.5);
  const Eigen::DagStatistics& statistics = solver.compute(matrix).statistics();
  BOOST_TEST((statistics.lowRank && statistics.lowRankTolerance < 0.1 && statistics.roughAttempts > 0));
  const int attempts = statistics.roughAttempts;
  solver.factorize(matrix);
  BOOST_TEST(statistics.roughAttempts == attempts);

  for (const double tolerance : {1e-4, 1e-30}) {
    solver.options().lowRankTolerance = tolerance;
    solver.compute(floating(matrix));
    BOOST_TEST((!statistics.lowRank && statistics.roughAttempts > 0 && statistics.doubtfulPivots == 1));
    solver.factorize(matrix);
    BOOST_TEST(!statistics.lowRank);
    BOOST_TEST((solver.compute(cube<double>(kSide)).statistics().lowRank && statistics.roughAttempts == 0));
  }
}

BOOST_AUTO_TEST_CASE(a_saddle_point_is_compressed_without_pivoting) {
  Random random(1);
  const Matrix matrix = networkKkt(60, 1, 1, random).triangularView<Eigen::Lower>();
  auto solver = compressing<Ldlt>(1e-6);
  solver.setPivoting(Eigen::DagPivoting::Threshold).compute(matrix);
  BOOST_TEST((solver.statistics().lowRank && solver.inertia().negative == 60 * 60 - 1));
  BOOST_TEST(errorOf(solver, matrix) < 64 * kRounding<double>);
}

BOOST_AUTO_TEST_CASE(the_other_members_are_those_of_the_plain_factor) {
  const Matrix matrix = cube<double>(kSide);
  auto solver = compressing<Llt>(1e-3);
  auto plain = compressing<Llt>();
  plain.options().lowRank = false;
  solver.compute(matrix), plain.compute(matrix);
  BOOST_TEST(solver.permutationP().indices() == plain.permutationP().indices());
  BOOST_TEST(std::abs(solver.rcond() / plain.rcond() - 1) < 1e-3);
  BOOST_TEST(largest(solver.inverseBlock({0, 99}, {7}).cwiseQuotient(plain.inverseBlock({0, 99}, {7})) -
                     VectorXd::Ones(2)) < 1e-12);
  BOOST_TEST(std::abs(solver.logDeterminant() / plain.logDeterminant() - 1) < 1e-14);
  BOOST_TEST(largest(solver.inverseDiagonal() - plain.inverseDiagonal()) < 1e-14);

  const Matrix spring = VectorXd(VectorXd::Unit(matrix.rows(), 0) - VectorXd::Unit(matrix.rows(), 999)).sparseView();
  const Matrix updated = Matrix(matrix + spring * spring.transpose()).triangularView<Eigen::Lower>();
  BOOST_TEST(errorOf(solver.rankUpdate(spring, 1), updated) < 20 * kRounding<double>);
  solver.factorize(updated);
  BOOST_TEST((solver.statistics().lowRank && solver.statistics().orderingReused));
  BOOST_TEST(errorOf(solver, updated) < 20 * kRounding<double>);
}

BOOST_AUTO_TEST_CASE(without_a_gain_in_sight_the_factor_is_the_plain_one_to_the_bit) {
  const Matrix matrix = laplacian(150, 150);
  const VectorXd b = VectorXd::Ones(matrix.rows());
  Llt solver;
  solver.options().lowRank = true;
  BOOST_TEST(sameBits<double>(solver.compute(matrix).solve(b), Llt(matrix).solve(b)));
  BOOST_TEST((!solver.statistics().lowRank && solver.statistics().roughAttempts == 0));
  solver.analyzePattern(laplacian(66, 66, 66));
  BOOST_TEST(solver.statistics().lowRank);
  for (const double wrong : {-1e-3, 1.0, std::nan("")}) {
    solver.options().lowRankTolerance = wrong;
    BOOST_TEST(solver.compute(matrix).info() == Eigen::InvalidInput);
    BOOST_TEST(solver.lastErrorMessage().find("lowRankTolerance") != std::string::npos);
  }
}

BOOST_AUTO_TEST_CASE(the_memory_limit_is_on_what_is_left_after_compression) {
  const Matrix matrix = cube<double>(kSide);
  auto solver = compressing<Llt>(1e-3);
  solver.options().trace = true;
  const std::int64_t bytes = solver.compute(matrix).statistics().bytesNeeded;
  const Eigen::DagStatistics& statistics = solver.statistics();
  const auto isCompressed = [](const Eigen::DagBlockRecord& block) { return block.rank >= 0; };
  BOOST_TEST(std::count_if(statistics.blocks, statistics.blocks + statistics.blocksSize, isCompressed) > 100);
  solver.options().memoryLimit = bytes - 1;
  BOOST_CHECK_THROW(solver.factorize(matrix), std::bad_alloc);
  solver.options().memoryLimit = bytes;
  solver.factorize(matrix);
  BOOST_TEST(errorOf(solver, matrix) < 20 * kRounding<double>);
}

BOOST_AUTO_TEST_SUITE_END()
