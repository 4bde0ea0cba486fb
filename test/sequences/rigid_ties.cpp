// SPDX-License-Identifier: MPL-2.0
// Terms that are so stiff that their sum with A would round A away. Every member must be right while they are on.
#include <sstream>

#include "support/examples.h"
#include "support/seeded.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;

namespace {

/// A + sigma W W', known through [A W; W' -1/sigma] in higher precision.
template <class Scalar>
struct Tied {
  Dense<Scalar> matrix;
  Dense<Scalar> w;
  double sigma = 1;
  bool hermitian = true;

  Dense<Scalar> mirrored(const Dense<Scalar>& part) const {
    return hermitian ? Dense<Scalar>(part.adjoint()) : Dense<Scalar>(part.transpose());
  }
  Dense<Scalar> bordered() const {
    Dense<Scalar> result(matrix.rows() + w.cols(), matrix.rows() + w.cols());
    result << matrix, w, mirrored(w), Dense<Scalar>::Identity(w.cols(), w.cols()) * Scalar(-1 / sigma);
    return result;
  }
};

/// The ties form no ring, and each has an end that is not among the last `interface` unknowns.
template <class Scalar>
Tied<Scalar> drawTies(Random& random, Spectrum spectrum, bool hermitian, int interface) {
  const bool many = random.chance(0.15);
  const int size = many ? 90 : random.integer(8, 40);
  const int count = many ? 70 : random.integer(1, 4);
  Tied<Scalar> tied{randomMatrix<Scalar>(random, size, spectrum, hermitian), Dense<Scalar>::Zero(size, count),
                    std::pow(10, random.integer(16, 40)), hermitian};
  const std::vector<int> ends = random.permutation(size - interface);
  for (int k = 0; k < count; ++k) {
    tied.w(ends[k], k) = 1;
    tied.w(k == 0 ? size - 1 - (ends[0] == size - 1) : ends[random.integer(k + 1, size - interface - 1)], k) =
        Scalar(-1) + random.scalar<Scalar>() * Scalar(0.25);
  }
  return tied;
}

template <class Solver, class Scalar = typename Solver::Scalar>
bool checkCondensation(const Solver& solver, const Tied<Scalar>& tied, int interface, const Dense<Scalar>& b,
                       double tolerance) {
  const Dense<Scalar> all = tied.bordered();
  const int size = static_cast<int>(b.rows());
  std::vector<int> inner;
  std::vector<int> outer;
  for (int k = 0; k < all.rows(); ++k) (k < size - interface || k >= size ? inner : outer).push_back(k);
  Dense<Scalar> loads = Dense<Scalar>::Zero(all.rows(), b.cols());
  loads.topRows(size) = b;
  const Dense<Scalar> inverse = wideInverse<Scalar>(all(inner, inner));
  if (!(largest(inverse) < 1e3)) return false;
  const Dense<Scalar> across = all(outer, inner) * inverse;
  const double error = tolerance * std::pow(1 + largest(across) + largest(inverse), 2);
  BOOST_TEST(largest(solver.schurComplement() - all(outer, outer) + across * all(inner, outer)) < error);
  BOOST_TEST(largest(solver.condense(b) - loads(outer, Eigen::all) + across * loads(inner, Eigen::all)) < error);
  const Dense<Scalar> known = b.topRows(interface);
  const Dense<Scalar> x = inverse * (loads(inner, Eigen::all) - all(inner, outer) * known);
  BOOST_TEST(largest(solver.expand(b, known).topRows(size - interface) - x.topRows(size - interface)) < error);
  return true;
}

template <class Solver>
bool checkTies(unsigned seed) {
  using Scalar = typename Solver::Scalar;
  using Sparse = Eigen::SparseMatrix<Scalar>;
  Random random(seed);
  const bool isDefinite = !Solver::Traits::WithDiagonal || random.chance(0.3);
  const int interface = random.chance(0.4) ? 3 : 0;
  const Spectrum spectrum = isDefinite ? Spectrum::Definite : static_cast<Spectrum>(random.integer(1, 2));
  const Tied<Scalar> tied = drawTies<Scalar>(random, spectrum, Solver::Traits::Hermitian, interface);
  const int size = static_cast<int>(tied.matrix.rows());
  double logarithm = 0;
  const Dense<Scalar> all = tied.bordered();
  const Dense<Scalar> wholeInverse =
      WideMatrix(all).solve<Scalar>(Dense<Scalar>::Identity(all.rows(), all.rows()), &logarithm);
  if (!(largest(wholeInverse) < 300)) return false;
  const Dense<Scalar> inverse = wholeInverse.topLeftCorner(size, size);
  const double tolerance = 2e3 * kRounding<Scalar> * std::pow(1 + largest(wholeInverse), 2);

  Solver solver;
  solver.options().mixedPrecision = random.chance(0.2);
  if (interface > 0) solver.setSchurVariables(std::vector{size - 3, size - 2, size - 1});
  if (solver.compute(tied.matrix.sparseView()).info() != Eigen::Success) return false;
  solver.rankUpdate(Sparse(tied.w.sparseView()), static_cast<typename Solver::RealScalar>(tied.sigma));
  BOOST_TEST_REQUIRE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  const Dense<Scalar> b = random.dense<Scalar>(size, 2);
  const Dense<Scalar> x = solver.solve(b);
  if (random.chance(0.5)) {
    std::stringstream stream;
    Solver(solver).save(stream);
    BOOST_TEST(sameBits<Scalar>(solver.load(stream).solve(b), x));
  }
  BOOST_TEST(largest(x - inverse * b) < tolerance);
  BOOST_TEST(largest(solver.inverseDiagonal() - inverse.diagonal()) < tolerance);
  BOOST_TEST(largest(solver.inverseBlock({0, 5}, {1}) - inverse(std::vector{0, 5}, std::vector{1})) < tolerance);
  const Dense<Scalar> selected = solver.selectedInverse();
  const auto stored = (tied.matrix.cwiseAbs() + tied.w.cwiseAbs() * tied.w.cwiseAbs().transpose()).array() > 0;
  BOOST_TEST(largest(stored.select(selected - inverse, Scalar(0))) < tolerance);
  logarithm += static_cast<double>(tied.w.cols()) * std::log(tied.sigma);
  BOOST_TEST(std::abs(solver.logAbsDeterminant() - logarithm) < size * tolerance);
  if constexpr (Solver::Traits::WithDiagonal && Solver::Traits::Hermitian)
    BOOST_TEST(solver.inertia().negative == WideMatrix(all).negativeEigenvalues() - tied.w.cols());
  BOOST_TEST(solver.info() == Eigen::Success);
  bool isWhole = true;
  if (interface > 0) {
    isWhole = checkCondensation(solver, tied, interface, b, tolerance);
  } else {
    // Only the product form has the halves.
    const Dense<Scalar> byHalves = solver.solveBackward(solver.solveForward(b));
    BOOST_TEST((solver.info() == Eigen::Success ? largest(byHalves - x) < 100 * tolerance : byHalves.hasNaN()));
    isWhole = solver.info() == Eigen::Success || !isDefinite || tied.w.cols() > 64;
  }
  solver.rankUpdate(Sparse(tied.w.sparseView()), static_cast<typename Solver::RealScalar>(-tied.sigma));
  BOOST_TEST(solver.statistics().updatedColumns == 0);
  BOOST_TEST(rowWiseError<Scalar>(tied.matrix.sparseView(), solver.solve(b), b) < 200 * kRounding<Scalar>);
  return isWhole;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(rigid_ties)

BOOST_AUTO_TEST_CASE(every_member_is_right_while_they_are_on) {
  forSeeds(seeds(40), 0.1, checkTies<Eigen::DagLLT<Matrix>>);
  forSeeds(seeds(100), 0.25, checkTies<Eigen::DagLDLT<Matrix>>);
  forSeeds(seeds(40), 0.25, checkTies<Eigen::DagLDLT<Eigen::SparseMatrix<Complex>>>);
  forSeeds(seeds(40), 0.25, checkTies<Eigen::DagNonHermitianLDLT<Eigen::SparseMatrix<Complex>>>);
}

BOOST_AUTO_TEST_CASE(a_ring_of_ties_is_solved_and_what_cannot_be_had_says_so) {
  // With its first three unknowns tied, the matrix is [5 -1; -1 3].
  Eigen::DagLLT<Matrix> solver;
  solver.setSchurVariables({3}).compute(tridiagonal(4, -1, 3));
  for (const int k : {0, 1, 2}) solver.rankUpdate(spring(4, k, (k + 1) % 3), 1e25);
  BOOST_TEST(largest(14 * solver.solve(VectorXd::Ones(4)) - Eigen::Vector4d(10, 10, 10, 8)) < 1e-13);
  BOOST_TEST(largest(14 * solver.inverseDiagonal() - Eigen::Vector4d(3, 3, 3, 5)) < 1e-13);
  const double determinant = solver.determinant();
  BOOST_TEST((solver.info() == Eigen::Success ? std::abs(determinant / 42e50 - 1) < 1e-12 : std::isnan(determinant)));
}

BOOST_AUTO_TEST_CASE(the_inverse_past_a_ring_is_right_or_refused) {
  forSeeds(seeds(200), 0.02, [](unsigned seed) {
    Random random(seed);
    const std::vector<int> ends = random.permutation(36);
    Eigen::DagLDLT<Matrix> solver(laplacian(6, 6, 1, seed % 2 == 0 ? -1.99 : -3.29));
    const double stiffness = std::pow(10, random.integer(16, 30));
    for (const int k : {0, 1, 2}) solver.rankUpdate(spring(36, ends[k], ends[(k + 1) % 3]), stiffness);
    const VectorXd right = solver.solve(MatrixXd::Identity(36, 36)).eval().diagonal();
    const VectorXd found = solver.inverseDiagonal();
    BOOST_TEST((solver.info() == Eigen::Success ? largest(found - right) < 1e-8 * largest(right) : found.hasNaN()));
    return solver.info() == Eigen::Success;
  });
}

BOOST_AUTO_TEST_CASE(a_tie_between_schur_variables_is_in_the_complement_and_in_the_solution) {
  Eigen::DagLLT<Matrix> solver;
  solver.setSchurVariables({0, 2}).compute(tridiagonal(3, -1, 3)).rankUpdate(spring(3, 0, 2), 1e20);
  BOOST_TEST(worstComponent(solver.schurComplement(), MatrixXd{{1e20, -1e20}, {-1e20, 1e20}}) < 1e-15);
  BOOST_TEST(largest(14 * solver.solve(VectorXd::Ones(3)) - Eigen::Vector3d(8, 10, 8)) < 1e-13);
  BOOST_TEST(solver.determinant() == 14e20, boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(a_tie_outlasts_a_penalty_on_its_end) {
  Eigen::DagLLT<Matrix> solver;
  solver.options().mixedPrecision = true;
  solver.compute(tridiagonal(3, -1, 3)).rankUpdate(unit(3, 0), 1e30).rankUpdate(spring(3, 0, 2), 1e20);
  BOOST_TEST(worstComponent(solver.inverseDiagonal(), Eigen::Vector3d(1e-30, 1 / 3.0, 1e-20 + 1e-30)) < 1e-13);
  solver.rankUpdate(unit(3, 0), -1e30).rankUpdate(unit(3, 0), 1e12);
  BOOST_TEST(solver.inverseDiagonal()[2] == 1 / (1e12 + 14 / 3.0) + 1e-20, boost::test_tools::tolerance(1e-10));
  solver.rankUpdate(unit(3, 0), -1e12);
  BOOST_TEST(largest(14 * solver.solve(VectorXd::Ones(3)) - Eigen::Vector3d(8, 10, 8)) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_dense_column_beside_schur_variables_takes_memory_of_the_order_of_n) {
  const int size = 30000;
  const Matrix matrix = tridiagonal(size, -1, 3);
  Eigen::DagLLT<Matrix> solver;
  solver.options().memoryLimit = 3000 * size;
  solver.setSchurVariables({0}).compute(matrix).rankUpdate(Matrix(VectorXd::Ones(size).sparseView()), 0.5);
  const VectorXd right = Random(1).dense<double>(size, 1);
  const VectorXd b = (matrix * right).array() + 0.5 * right.sum();
  BOOST_TEST(largest(solver.solve(b) - right) < 1e-9);
  BOOST_TEST(solver.condense(b)[0] / solver.schurComplement()(0, 0) == right[0], boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_SUITE_END()
