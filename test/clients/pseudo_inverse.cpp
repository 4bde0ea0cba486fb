// SPDX-License-Identifier: MPL-2.0
#include "support/examples.h"
#include "support/seeded.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::Vector3d;

namespace {

/// A = B M B' for a tall B, whose pseudo-inverse and whose eigenvalues that are not zero follow from small inverses.
template <class Solver>
bool checkLowRank(unsigned seed) {
  using Scalar = typename Solver::Scalar;
  Random random(seed);
  const int size = random.integer(4, 45);
  const int rank = random.integer(1, size - 1);
  const Dense<Scalar> b = random.dense<Scalar>(size, rank);
  const Dense<Scalar> mirrored = Solver::Traits::Hermitian ? Dense<Scalar>(b.adjoint()) : Dense<Scalar>(b.transpose());
  Dense<Scalar> middle = Dense<Scalar>::Identity(rank, rank);
  for (int k = 0; k < rank && seed % 2 == 0; ++k) middle(k, k) = random.chance(0.5) ? -2 : 1;
  const Dense<Scalar> left = wideInverse<Scalar>(b.adjoint() * b) * b.adjoint();
  const Dense<Scalar> right = mirrored.adjoint() * wideInverse<Scalar>(mirrored * mirrored.adjoint());
  const Dense<Scalar> inverse = right * wideInverse(middle) * left;
  if (largest(inverse) > 100) return false;
  double logarithm = 0;
  WideMatrix(Dense<Scalar>(middle * mirrored * b)).template solve<Scalar>(Dense<Scalar>(rank, 0), &logarithm);

  Solver solver;
  solver.setAllowSingular(true).compute(Dense<Scalar>(b * middle * mirrored).sparseView());
  BOOST_TEST_REQUIRE(solver.rank() == rank);
  const Dense<Scalar> loads = random.dense<Scalar>(size, 2);
  BOOST_TEST(largest(solver.solveMinimumNorm(loads) - inverse * loads) < 1e-8);
  BOOST_TEST(largest(solver.pseudoInverseDiagonal() - inverse.diagonal()) < 1e-8);
  BOOST_TEST(std::abs(solver.logAbsPseudoDeterminant() - logarithm) < 1e-8);
  BOOST_TEST(solver.info() == Eigen::Success);
  return true;
}

/// A free truss of tetrahedra, wound as a helix, with its six rigid motions in orthonormal columns.
struct Mast {
  Mast(int nodes, Random& random) : stiffness(3 * nodes, 3 * nodes), rigid(3 * nodes, 6) {
    std::vector<Vector3d> places;
    std::vector<Eigen::Triplet<double>> entries;
    for (int node = 0; node < nodes; ++node) {
      places.emplace_back(Vector3d(0.5 * node, std::cos(2.3 * node), std::sin(2.3 * node)) +
                          0.1 * random.dense<double>(3, 1));
      const Vector3d p = places.back() - Vector3d(0.25 * nodes, 0, 0);
      rigid.middleRows(3 * node, 3) << 1, 0, 0, 0, p.z(), -p.y(), 0, 1, 0, -p.z(), 0, p.x(), 0, 0, 1, p.y(), -p.x(), 0;
      for (int other = std::max(0, node - 4); other < node; ++other) {
        const Vector3d bar = (places[node] - places[other]).normalized();
        const auto unknown = [&](int k) { return 3 * (k < 3 ? node : other) + k % 3; };
        for (int i = 0; i < 6; ++i) {
          for (int j = 0; j < 6; ++j)
            entries.emplace_back(unknown(i), unknown(j), (i / 3 == j / 3 ? 1 : -1) * bar[i % 3] * bar[j % 3]);
        }
      }
    }
    stiffness.setFromTriplets(entries.begin(), entries.end());
    for (int col = 0; col < 6; ++col) {
      rigid.col(col) -= rigid.leftCols(col) * (rigid.leftCols(col).transpose() * rigid.col(col)).eval();
      rigid.col(col).normalize();
    }
  }

  MatrixXd deformation(const MatrixXd& x) const { return x - rigid * (rigid.transpose() * x); }

  Matrix stiffness;
  MatrixXd rigid;
};

const MatrixXd kPath{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};

}  // namespace

BOOST_AUTO_TEST_SUITE(pseudo_inverse)

BOOST_AUTO_TEST_CASE(a_path_of_three_nodes_has_its_closed_forms) {
  Eigen::DagLDLT<Matrix> solver;
  solver.setAllowSingular(true).compute(kPath.sparseView());
  BOOST_TEST(largest(9 * solver.pseudoInverseDiagonal() - Vector3d(5, 2, 5)) < 1e-14);
  BOOST_TEST(largest(9 * solver.solveMinimumNorm(Vector3d(1, 0, 0)) - Vector3d(5, -1, -4)) < 1e-14);
  BOOST_TEST(largest(solver.solveMinimumNorm(Vector3d(1, 1, 1))) < 1e-15);
  BOOST_TEST(solver.logAbsPseudoDeterminant() == std::log(3.0), boost::test_tools::tolerance(1e-14));
  BOOST_TEST(solver.info() == Eigen::Success);
  solver.compute(Matrix(3, 3));
  BOOST_TEST((solver.pseudoInverseDiagonal().isZero(0) && std::abs(solver.logAbsPseudoDeterminant()) < 1e-15));
}

BOOST_AUTO_TEST_CASE(any_rank_and_either_symmetry) {
  forSeeds(seeds(30), 0.1, checkLowRank<Eigen::DagLDLT<Matrix>>);
  forSeeds(seeds(20), 0.1, checkLowRank<Eigen::DagLDLT<Eigen::SparseMatrix<Complex>>>);
  forSeeds(seeds(20), 0.1, checkLowRank<Eigen::DagNonHermitianLDLT<Eigen::SparseMatrix<Complex>>>);
}

BOOST_AUTO_TEST_CASE(a_slender_body_is_solved_wherever_it_is_pinned) {
  for (int nodes = 400; nodes <= 1000; nodes += 50) {
    Random random(nodes);
    const Mast mast(nodes, random);
    Eigen::DagLDLT<Matrix> solver;
    solver.setAllowSingular(true).compute(mast.stiffness);
    BOOST_TEST_REQUIRE(solver.rank() == 3 * nodes - 6);
    const Eigen::VectorXd load = mast.deformation(random.dense<double>(3 * nodes, 1));
    const Eigen::VectorXd x = solver.solveMinimumNorm(load);
    BOOST_TEST(largest(mast.deformation(solver.nullSpace())) < 1e-8);
    BOOST_TEST(largest(mast.stiffness * x - load) < 1e-14 * largest(x));
    BOOST_TEST(largest(mast.deformation(x) - x) < 1e-6 * largest(x));
    const Eigen::VectorXd pinned = solver.solve(load);
    BOOST_TEST(solver.info() == Eigen::Success);
    BOOST_TEST(largest(mast.deformation(pinned) - x) < 1e-4 * largest(x));
  }
}

BOOST_AUTO_TEST_CASE(without_the_rank_there_is_a_message_and_no_number) {
  const Eigen::DagLDLT<Matrix> solver(MatrixXd{{0.1, 0.3}, {0.3, 0.9}}.sparseView());
  BOOST_TEST_REQUIRE(solver.info() == Eigen::Success);
  BOOST_TEST((solver.pseudoInverseDiagonal().hasNaN() && solver.info() == Eigen::NumericalIssue));
  BOOST_TEST(solver.lastErrorMessage().find("setAllowSingular") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
