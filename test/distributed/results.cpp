// SPDX-License-Identifier: MPL-2.0
#include "ranks.h"

namespace dagchol::test {
namespace {

struct MpiForTheRun {
  MpiForTheRun() {
    int provided = 0;
    // A StarPU-MPI of the program's calls MPI from a thread of its own.
    const bool isHost = std::getenv("DAGCHOLESKY_TEST_HOST") != nullptr;
    MPI_Init_thread(nullptr, nullptr, isHost ? MPI_THREAD_MULTIPLE : MPI_THREAD_FUNNELED, &provided);
  }
  ~MpiForTheRun() { MPI_Finalize(); }
};

template <class Solver>
void checkRandomMatrices(Spectrum spectrum) {
  using Scalar = typename Solver::Scalar;
  Solver spread = onRanks<Solver>(MPI_COMM_WORLD, 2);
  Solver alone = onRanks<Solver>(MPI_COMM_SELF, 2);
  for (unsigned seed = 0; seed < seeds(3); ++seed) {
    Random random(seed + 10 * sizeof(Scalar) + kRounding<Scalar> * 1e7);
    const Dense<Scalar> dense = randomMatrix<Scalar>(random, random.integer(60, 160), spectrum);
    const typename Solver::MatrixType whole = dense.sparseView();
    const Dense<Scalar> b = random.dense<Scalar>(dense.rows(), seed % 3 == 0 ? 1 : seed % 3 * 9);
    const Dense<Scalar> x = spread.compute(partOf(whole)).solve(rankIn() == 0 ? b : Dense<Scalar>());
    BOOST_TEST_CONTEXT("seed " << seed << ": " << spread.lastErrorMessage()) {
      BOOST_TEST(spread.info() == Eigen::Success);
      BOOST_TEST(backwardError(whole, x, b) < 20 * kRounding<Scalar>);
      BOOST_TEST(sameBits<Scalar>(x, alone.compute(whole).solve(b)));
      BOOST_TEST(spread.logAbsDeterminant() == alone.logAbsDeterminant());
    }
  }
}

template <class Scalar>
void checkBothClasses() {
  checkRandomMatrices<Eigen::DagDistributedLLT<Eigen::SparseMatrix<Scalar>>>(Spectrum::Definite);
  checkRandomMatrices<Eigen::DagDistributedLDLT<Eigen::SparseMatrix<Scalar>>>(Spectrum::Indefinite);
}

}  // namespace

BOOST_TEST_GLOBAL_FIXTURE(MpiForTheRun);

BOOST_AUTO_TEST_CASE(every_scalar_gets_the_bits_of_one_rank) {
  checkBothClasses<float>();
  checkBothClasses<double>();
  checkBothClasses<std::complex<float>>();
  checkBothClasses<Complex>();
}

BOOST_AUTO_TEST_CASE(the_upper_triangle_of_a_row_major_matrix_is_the_same_matrix) {
  using ByRows = Eigen::SparseMatrix<Complex, Eigen::RowMajor, std::int64_t>;
  Random random(3);
  const Dense<Complex> dense = randomMatrix<Complex>(random, 50, Spectrum::Definite);
  const Dense<Complex> b = random.dense<Complex>(50, 1);
  const ByRows whole = dense.sparseView();
  const Dense<Complex> x = onRanks<Eigen::DagDistributedLLT<ByRows, Eigen::Upper>>().compute(partOf(whole)).solve(b);
  BOOST_TEST(backwardError(whole, x, b) < 1e-15);
  BOOST_TEST(sameBits<Complex>(x, onRanks<Eigen::DagDistributedLLT<ByRows>>().compute(partOf(whole)).solve(b)));
}

BOOST_AUTO_TEST_CASE(a_grid_has_the_inertia_and_determinant_of_its_known_eigenvalues) {
  constexpr int kSide = 9;
  constexpr double kShift = -1.7;
  double logarithm = 0;
  Eigen::Index negative = 0;
  const auto wave = [](int k) { return 2 * std::cos(M_PI * (k % kSide + 1) / (kSide + 1)); };
  for (int k = 0; k < kSide * kSide * kSide; ++k) {
    const double eigenvalue = 6 + kShift - wave(k) - wave(k / kSide) - wave(k / kSide / kSide);
    logarithm += std::log(std::abs(eigenvalue));
    negative += eigenvalue < 0;
  }
  const Matrix lower = laplacian(kSide, kSide, kSide, kShift);
  auto solver = onRanks<SpreadLdlt>();
  BOOST_TEST(solves(solver.compute(partOf(lower)), lower));
  BOOST_TEST(solver.inertia().negative == negative);
  BOOST_TEST(solver.inertia().positive == lower.rows() - negative);
  BOOST_TEST(std::abs(solver.logAbsDeterminant() - logarithm) < 1e-8);
  BOOST_TEST(std::isnan(solver.logDeterminant()) == (negative % 2 == 1));
}

BOOST_AUTO_TEST_CASE(the_parts_are_added_in_rank_order) {
  const double terms[] = {0.3, 1e16, 4 - 1e16};
  double sum = 0;
  for (int rank = 0; rank < ranksIn(); ++rank) sum += terms[rank % 3];
  Matrix part(1, 1);
  part.insert(0, 0) = terms[rankIn() % 3];
  BOOST_TEST(SpreadLdlt(MPI_COMM_WORLD).compute(part).solve(Eigen::VectorXd::Ones(1))[0] == 1 / sum);
}

BOOST_AUTO_TEST_CASE(one_solver_takes_any_sequence_of_matrices) {
  auto solver = onRanks<SpreadLlt>();
  solver.analyzePattern(partOf(laplacian(8, 8, 4)));
  for (const Matrix& lower : {laplacian(8, 8, 4, 1), laplacian(8, 8, 4, 2), laplacian(4, 8, 8), laplacian(2, 1)}) {
    solver.factorize(rankIn() == 0 ? lower : Matrix(lower.rows(), lower.cols()));
    BOOST_TEST(solves(solver, lower));
  }
  BOOST_TEST(solver.compute(Matrix(0, 0)).solve(Eigen::VectorXd()).size() == 0);
  BOOST_TEST(solver.info() == Eigen::Success);
  BOOST_TEST(solver.logDeterminant() == 0);
}

BOOST_AUTO_TEST_CASE(groups_of_ranks_solve_their_own_systems_side_by_side) {
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rankIn() % 2, -rankIn(), &group);
  const Matrix lower = laplacian(7, 7, 6 + rankIn() % 2);
  const Matrix part = partOf(lower, group);
  auto solver = onRanks<SpreadLlt>(group);
  MPI_Comm_free(&group);
  solver.options().kernels = Eigen::DagKernels::Blas;
  for (int time = 0; time <= rankIn() % 2; ++time) BOOST_TEST(solves(solver.compute(part), lower));
}

}  // namespace dagchol::test
