// SPDX-License-Identifier: MPL-2.0
// Patterns that have ways of their own through the engine: thin leaves, dense tiles, long chains and full columns.
#include <Eigen/DagCholesky>
#include <Eigen/LU>
#include <boost/test/unit_test.hpp>
#include <numeric>

#include "support/executors.h"
#include "support/problems.h"

using namespace dagchol::test;
using dagchol::ExecutorOverride;

namespace {

/// Dense blocks between the groups of unknowns that `linked` joins, and a dominant diagonal.
template <class Scalar, class Linked>
Dense<Scalar> inGroups(Random& random, const std::vector<int>& sizes, const Linked& linked) {
  std::vector<int> first(sizes.size() + 1, 0);
  std::partial_sum(sizes.begin(), sizes.end(), first.begin() + 1);
  Dense<Scalar> lower = Dense<Scalar>::Zero(first.back(), first.back());
  for (int later = 0; later < static_cast<int>(sizes.size()); ++later) {
    for (int earlier = 0; earlier <= later; ++earlier) {
      if (earlier < later && !linked(earlier, later)) continue;
      lower.block(first[later], first[earlier], sizes[later], sizes[earlier]) =
          random.dense<Scalar>(sizes[later], sizes[earlier]);
    }
  }
  Dense<Scalar> whole = lower.template selfadjointView<Eigen::Lower>();
  for (int k = 0; k < first.back(); ++k) whole(k, k) = whole.col(k).cwiseAbs().sum() + 1;
  return whole;
}

/// Cameras of 5 unknowns, and points of 1 to 3 that a few of them see.
template <class Scalar>
Dense<Scalar> bundle(Random& random) {
  constexpr int kCameras = 14;
  std::vector<int> sizes(kCameras, 5);
  for (int point = 0; point < 70; ++point) sizes.push_back(random.integer(1, 3));
  return inGroups<Scalar>(random, sizes,
                          [&](int earlier, int /*later*/) { return earlier < kCameras && random.chance(0.2); });
}

/// Some groups are longer than a tile.
template <class Scalar>
Dense<Scalar> longGroups(Random& random) {
  std::vector<int> sizes{55, 49};
  for (int group = 0; group < 8; ++group) sizes.insert(sizes.begin() + random.integer(0, 2), random.integer(1, 14));
  return inGroups<Scalar>(random, sizes, [&](int /*earlier*/, int /*later*/) { return random.chance(0.3); });
}

/// The largest |b - A x| / (|A||x| + |b|) of any row.
template <class Scalar>
double worstRow(const Dense<Scalar>& matrix, const Dense<Scalar>& x, const Dense<Scalar>& b) {
  return largest((b - matrix * x).cwiseAbs().cwiseQuotient(matrix.cwiseAbs() * x.cwiseAbs() + b.cwiseAbs()));
}

template <class Solver>
void checkEveryUse(Solver& solver, Dense<typename Solver::Scalar> matrix, Random& random) {
  using Scalar = typename Solver::Scalar;
  using Sparse = typename Solver::MatrixType;
  const auto size = static_cast<int>(matrix.rows());
  const double tolerance = 200 * kRounding<Scalar>;
  solver.options().blockSize = 8 * random.integer(1, 6);
  solver.options().kernels = random.chance(0.2) ? Eigen::DagKernels::Blas : Eigen::DagKernels::Simd;
  BOOST_REQUIRE(solver.compute(Sparse(matrix.sparseView(0, 0))).info() == Eigen::Success);
  for (const int columns : {1, 2, 5}) {
    const Dense<Scalar> b = random.dense<Scalar>(size, columns);
    const Dense<Scalar> x = solver.solve(b);
    BOOST_TEST(worstRow(matrix, x, b) < tolerance);
    const ThreadExecutor threads(3, 2);
    const ExecutorOverride onThreads(threads);
    solver.factorize(Sparse(matrix.sparseView(0, 0)));
    BOOST_TEST(sameBits<Scalar>(solver.solve(b), x));
  }

  const Dense<Scalar> inverse = matrix.partialPivLu().inverse();
  const Eigen::VectorXd roots = matrix.diagonal().cwiseAbs().cwiseSqrt().template cast<double>();
  const auto error = [&](Scalar value, int row, int col) {
    return std::abs(value - inverse(row, col)) * roots[row] * roots[col];
  };
  const Eigen::VectorXi some{{random.integer(0, size - 1), size - 1, 0}};
  const Dense<Scalar> block = solver.inverseBlock(some, some);
  const Dense<Scalar> selected = solver.selectedInverse();
  int wrong = 0;
  for (int k = 0; k < 9; ++k) wrong += !(error(block(k % 3, k / 3), some[k % 3], some[k / 3]) < tolerance);
  for (int col = 0; col < size; ++col) {
    for (int row = 0; row < size; ++row)
      wrong += matrix(row, col) != Scalar(0) && !(error(selected(row, col), row, col) < tolerance);
  }
  BOOST_TEST(wrong == 0);

  const Dense<Scalar> b = random.dense<Scalar>(size, 1);
  for (const int changed : some) {
    matrix(changed, changed) *= Scalar(1.25F);
    solver.factorizeChanged(Sparse(matrix.sparseView(0, 0)));
    BOOST_TEST(worstRow<Scalar>(matrix, solver.solve(b), b) < tolerance);
  }
}

template <class Solver>
void checkShapes() {
  using Scalar = typename Solver::Scalar;
  for (unsigned seed = 0; seed < std::max(seeds(20), 2U); ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      Random random(seed);
      Solver solver;
      Dense<Scalar> matrix = seed % 2 == 0 ? bundle<Scalar>(random) : longGroups<Scalar>(random);
      if constexpr (Solver::Traits::WithDiagonal) {
        for (int k = 0; k < matrix.rows(); ++k) matrix(k, k) *= random.chance(0.3) ? -1 : 1;
        solver.setPivoting(random.chance(0.5) ? Eigen::DagPivoting::Threshold : Eigen::DagPivoting::None);
      }
      checkEveryUse(solver, matrix, random);
    }
  }
}

/// Keeps every job away from TBB, into which ThreadSanitizer cannot see.
struct InCallingThread {
  ExecutorOverride serial{dagchol::Executor::serial()};
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(shapes, InCallingThread)

BOOST_AUTO_TEST_CASE(thin_leaves_and_tiles_serve_every_use) {
  checkShapes<Eigen::DagLLT<Matrix>>();
  checkShapes<Eigen::DagLDLT<Matrix, Eigen::Upper>>();
  checkShapes<Eigen::DagLDLT<Eigen::SparseMatrix<Complex>>>();
  checkShapes<Eigen::DagLLT<Eigen::SparseMatrix<float>>>();
}

BOOST_AUTO_TEST_CASE(thin_leaves_may_delay_their_pivots) {
  int delaying = 0;
  for (unsigned seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Eigen::MatrixXd matrix = bundle<double>(random);
    std::vector<int> pointsFirst(matrix.rows());
    std::iota(pointsFirst.rbegin(), pointsFirst.rend(), 0);
    for (Eigen::Index k = 70; k < matrix.rows(); k += 5) matrix(k, k) = 1e-9;
    Eigen::DagLDLT<Matrix, Eigen::Upper> solver;
    solver.options().blockSize = 16;
    solver.setPermutation(
        Eigen::PermutationMatrix<Eigen::Dynamic>(Eigen::VectorXi::Map(pointsFirst.data(), matrix.rows())));
    solver.setPivoting(Eigen::DagPivoting::Threshold).compute(matrix.sparseView(0, 0));
    const Eigen::MatrixXd b = random.dense<double>(matrix.rows(), 1);
    BOOST_TEST(worstRow<double>(matrix, solver.solve(b), b) < 1e-14);
    BOOST_TEST(solver.logAbsDeterminant() == matrix.partialPivLu().matrixLU().diagonal().array().abs().log().sum(),
               boost::test_tools::tolerance(1e-11));
    delaying += solver.statistics().delayedPivots > 0;
  }
  BOOST_TEST(delaying >= 5);
}

BOOST_AUTO_TEST_CASE(a_long_chain_is_few_tasks_and_can_be_cancelled_within_one) {
  const Matrix band = laplacian(3, 3, 3000);
  Eigen::DagLLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>> solver;
  solver.options().kernels = Eigen::DagKernels::Simd;
  solver.compute(band);
  BOOST_TEST(solver.statistics().tasks == 1);
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(band.rows(), 1, 2);
  BOOST_TEST(largest(solver.solve(band.selfadjointView<Eigen::Lower>() * x) - x) < 1e-13);

  int callsBeforeAnyTaskEnds = 0;
  solver.options().progress = [&](Eigen::DagPhase /*phase*/, double done) {
    return done > 0 || ++callsBeforeAnyTaskEnds < 2;
  };
  solver.factorize(band);
  BOOST_TEST(solver.info() == Eigen::NoConvergence);
}

BOOST_AUTO_TEST_CASE(a_very_sparse_factor_may_end_in_full_columns) {
  constexpr int kSide = 40;
  constexpr int kFlows = kSide * kSide;
  Random random(1);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(3 * kFlows + 2 * kSide);
  for (int k = 0; k < kFlows + 2 * kSide; ++k) entries.emplace_back(k, k, (k < kFlows ? 3 : 2 * kSide) + random.real());
  for (int flow = 0; flow < kFlows; ++flow) {
    entries.emplace_back(kFlows + flow / kSide, flow, random.real());
    entries.emplace_back(kFlows + kSide + flow % kSide, flow, random.real());
  }
  Matrix lower(kFlows + 2 * kSide, kFlows + 2 * kSide);
  lower.setFromTriplets(entries.begin(), entries.end());
  const Eigen::DagLLT<Matrix> solver(lower);
  BOOST_TEST(solver.statistics().kernels == "columns");
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(lower.rows(), 1, 2);
  BOOST_TEST(largest(solver.solve(lower.selfadjointView<Eigen::Lower>() * x) - x) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_moved_entry_is_noticed_where_the_counts_stay) {
  const Matrix lower = laplacian(20, 30);
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(lower.rows(), 1, 2);
  for (const int col : {0, 255, 256, 577}) {
    for (const int newCol : {col, col + 1}) {
      Matrix moved = lower;
      moved.prune([&](Eigen::Index i, Eigen::Index j, double /*value*/) { return j != col || i != col + 20; });
      moved.coeffRef(newCol + 7, newCol) = -0.5;
      moved.makeCompressed();
      const Eigen::VectorXd b = moved.selfadjointView<Eigen::Lower>() * x;
      Eigen::DagLLT<Matrix> below(lower);
      below.factorize(moved);
      BOOST_TEST(largest(below.solve(b) - x) < 1e-13);
      Eigen::DagLDLT<Matrix, Eigen::Upper> above(Matrix(lower.transpose()));
      above.factorize(Matrix(moved.transpose()));
      BOOST_TEST(largest(above.solve(b) - x) < 1e-13);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
