// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "sequences/samples.h"
#include "support/stored_stream.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

template <class Solver>
Solver loaded(const std::string& bytes) {
  std::istringstream stream(bytes);
  Solver solver;
  solver.load(stream);
  return solver;
}

template <class Solver>
Solver checkSample(const std::string& name, const Dense<typename Solver::Scalar>& matrix) {
  using Scalar = typename Solver::Scalar;
  auto solver = loaded<Solver>(sampleBytes(name));
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, name << ": " << solver.lastErrorMessage());
  Solver again = solver;
  again.factorize(matrix.sparseView());
  const Dense<Scalar> b = matrix * Random(1).dense<Scalar>(20, 1);
  BOOST_TEST(backwardError(matrix, Dense<Scalar>(again.solve(b)), b) < 20 * kRounding<Scalar>, name);
  if (name != "analysed")
    BOOST_TEST(backwardError(matrix, Dense<Scalar>(solver.solve(b)), b) < 20 * kRounding<Scalar>, name);
  return solver;
}

template <class Solver = Llt>
void checkRefused(const std::string& bytes, const char* cause) {
  const auto solver = loaded<Solver>(bytes);
  BOOST_TEST(solver.info() == Eigen::InvalidInput);
  BOOST_TEST(solver.lastErrorMessage().find(cause) != std::string::npos, solver.lastErrorMessage());
}

}  // namespace

BOOST_AUTO_TEST_SUITE(stored)

BOOST_AUTO_TEST_CASE(the_checksum_is_xxh64) {
  BOOST_TEST(dagchol::checksum("", 0, 0) == 0xEF46DB3751D8E999);
  BOOST_TEST(dagchol::checksum("Nobody inspects the spammish repetition", 39, 0) == 0xFBCEA83C8A378BF1);
}

BOOST_AUTO_TEST_CASE(every_sample_of_format_1_opens) {
  using Float = Eigen::SparseMatrix<float>;
  using Complexes = Eigen::SparseMatrix<Complex>;
  using ComplexFloats = Eigen::SparseMatrix<std::complex<float>>;
  const Dense<double> definite = sampleMatrix<double>(6);
  for (const char* name : {"analysed", "llt-columns", "llt-nodes"}) checkSample<Llt>(name, definite);
  BOOST_TEST(checkSample<Llt>("llt-permuted", definite).permutationP().indices()[0] == 19);
  BOOST_TEST(checkSample<Llt>("llt-schur", definite).schurComplement().rows() == 3);
  BOOST_TEST(checkSample<Llt>("llt-mixed", definite).statistics().singlePrecision);
  Dense<double> updated = definite;
  updated(0, 0) += 2, updated(19, 19) += 2, updated(0, 19) -= 2, updated(19, 0) -= 2;
  checkSample<Ldlt>("ldlt-updated", updated);
  BOOST_TEST(checkSample<Ldlt>("ldlt-pairs", sampleMatrix<double>(1e-3)).statistics().twoByTwoPivots > 0);
  BOOST_TEST(checkSample<Ldlt>("ldlt-delays", sampleMatrix<double>(1e-3)).statistics().delayedPivots > 0);
  BOOST_TEST(checkSample<Ldlt>("ldlt-singular", Dense<double>(bothTriangles(floating(definite.sparseView())))).rank() ==
             19);
  checkSample<Eigen::DagLDLT<Float>>("ldlt-float", sampleMatrix<float>(1e-3));
  checkSample<Eigen::DagLLT<ComplexFloats>>("llt-complex-float", sampleMatrix<std::complex<float>>(6));
  checkSample<Eigen::DagNonHermitianLDLT<Complexes>>("symmetric-ldlt-complex", sampleMatrix<Complex>(1e-3, false));
}

BOOST_AUTO_TEST_CASE(format_1_opens_with_pairs_in_a_fixed_order_with_doubtful_pivots_and_with_a_penalty) {
  const auto pairs =
      loaded<Eigen::DagLDLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>>>(sampleBytes("ldlt-fixed-pairs"));
  BOOST_REQUIRE_MESSAGE(pairs.info() == Eigen::Success, pairs.lastErrorMessage());
  BOOST_TEST(largest(pairs.solve(Eigen::Vector2d(2e60, 3e60)) - Eigen::Vector2d(3, 2)) < 1e-15);

  const Matrix singular = 1.1 * bothTriangles(floating(sampleMatrix<double>(6).sparseView()));
  const auto doubtful = checkSample<Ldlt>("ldlt-doubtful", singular);
  BOOST_TEST(doubtful.statistics().doubtfulPivots == 1);
  BOOST_TEST((largest(doubtful.solve(VectorXd::Ones(20))) > 1e12 && doubtful.info() == Eigen::NumericalIssue));

  Matrix penalised = sampleMatrix<double>(6).sparseView();
  penalised.coeffRef(3, 3) += 1e20;
  const Dense<double> b = Dense<double>::Ones(20, 1);
  BOOST_TEST(rowWiseError<double>(penalised, loaded<Llt>(sampleBytes("llt-penalty")).solve(b), b) < 1e-14);
}

BOOST_AUTO_TEST_CASE(every_sample_of_format_2_opens_with_its_updates) {
  const Dense<double> b = Dense<double>::Ones(20, 1);
  for (const UpdatedSample& sample : kUpdatedSamples) {
    BOOST_TEST_CONTEXT(sample.name) {
      auto solver = loaded<Ldlt>(sampleBytes(sample.name, 2));
      BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
      const Ldlt fresh = sample.make();
      BOOST_TEST(solver.statistics().updatedColumns == fresh.statistics().updatedColumns);
      BOOST_TEST(solver.statistics().singlePrecision == sample.mixed);
      BOOST_TEST(largest((solver.solve(b) - fresh.solve(b)).cwiseQuotient(fresh.solve(b))) < 1e-9);
      sample.update(solver, -1);
      BOOST_TEST(rowWiseError<double>(sampleMatrix<double>(sample.diagonal).sparseView(), solver.solve(b), b) < 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(every_sample_of_format_3_opens_with_its_ranks) {
  const auto check = [](const auto& solver, double diagonal, bool mixed) {
    BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
    const Eigen::DagStatistics before = solver.statistics();
    BOOST_TEST((before.lowRank && before.lowRankTolerance == 0.02 && before.singlePrecision == mixed));
    const Dense<double> b = Dense<double>::Ones(20, 1);
    BOOST_TEST(rowWiseError<double>(sampleMatrix<double>(diagonal).sparseView(), solver.solve(b), b) < 1e-14);
    BOOST_TEST(solver.statistics().bytesNeeded == before.bytesNeeded);
  };
  check(loaded<Llt>(sampleBytes("llt-low-rank", 3)), 6, false);
  check(loaded<Ldlt>(sampleBytes("ldlt-low-rank-mixed", 3)), -6, true);
}

BOOST_AUTO_TEST_CASE(a_refusal_names_its_cause) {
  const std::string good = sampleBytes("llt-nodes");
  checkRefused("%%MatrixMarket matrix", "not one that save()");
  checkRefused(std::string(good).replace(8, 1, "\x04"), "newer");
  checkRefused(std::string(good).replace(500, 1, 1, static_cast<char>(good[500] ^ 4)), "checksum");
  checkRefused(sampleBytes("ldlt-float"), "another scalar");
  checkRefused<Ldlt>(good, "another class");
  for (std::size_t length = 0; length < good.size(); ++length) checkRefused(good.substr(0, length), "truncated");
  for (std::size_t at = 0; at < good.size(); ++at)
    checkRefused(std::string(good).replace(at, 1, 1, static_cast<char>(good[at] ^ 1 << at % 8)), "stream");
}

BOOST_AUTO_TEST_CASE(damage_behind_a_right_checksum_does_no_harm) {
  Random random(1);
  unsigned accepted = 0;
  unsigned refused = 0;
  std::vector<std::pair<std::string, char>> samples;
  for (const char* name : {"llt-columns", "llt-permuted", "llt-schur", "llt-mixed", "ldlt-updated", "ldlt-pairs",
                           "ldlt-delays", "ldlt-singular", "ldlt-doubtful"})
    samples.emplace_back(name, 1);
  for (const UpdatedSample& sample : kUpdatedSamples) samples.emplace_back(sample.name, 2);
  for (const char* name : {"llt-low-rank", "ldlt-low-rank-mixed"}) samples.emplace_back(name, 3);
  for (const auto& [name, version] : samples) {
    Eigen::DagCholesky<Matrix> solver;
    solver.setMode(name[1] == 'l' ? Eigen::SimplicialCholeskyLLT : Eigen::SimplicialCholeskyLDLT);
    const std::string good = payloadOf(sampleBytes(name, version));
    for (unsigned round = 0; round < seeds(1500); ++round) {
      std::string payload = good;
      char& byte = payload[random.integer(0, static_cast<int>(good.size()) - 1)];
      byte = static_cast<char>(random.chance(0.5) ? byte + random.integer(-2, 2) : random.integer(0, 255));
      ++(loadAndUse(solver, framed(payload, version)) ? accepted : refused);
    }
    BOOST_TEST(loadAndUse(solver, framed(good, version)));
  }
  BOOST_TEST((refused > accepted / 10 && accepted > refused / 10));
}

BOOST_AUTO_TEST_CASE(large_solvers_follow_each_other_in_a_stream_and_keep_their_bits) {
  Random random(1);
  const std::vector<Matrix> matrices{laplacian(30, 30, 30), laplacian(16, 16, 16, -5.5), networkKkt(60, 1, 8, random),
                                     Matrix(0, 0)};
  std::stringstream stream;
  std::vector<Dense<double>> expected;
  for (const Matrix& matrix : matrices) {
    const Ldlt solver(matrix);
    BOOST_TEST(solver.save(stream) == Eigen::Success);
    expected.emplace_back(solver.solve(VectorXd::Ones(matrix.rows())));
  }
  Ldlt solver;
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    BOOST_REQUIRE_MESSAGE(solver.load(stream).info() == Eigen::Success, solver.lastErrorMessage());
    BOOST_TEST(sameBits<double>(solver.solve(VectorXd::Ones(solver.rows())), expected[k]));
    solver.factorize(2 * matrices[k]);
    BOOST_TEST(largest(2 * solver.solve(VectorXd::Ones(solver.rows())) - expected[k]) <= 1e-9 * largest(expected[k]));
  }
}

BOOST_AUTO_TEST_CASE(a_save_that_fails_says_so) {
  std::ostringstream stream;
  BOOST_TEST(Llt().save(stream) == Eigen::InvalidInput);
  BOOST_TEST(stream.str().empty());
  stream.setstate(std::ios::badbit);
  BOOST_TEST(Llt(laplacian(3, 3)).save(stream) == Eigen::InvalidInput);
}

BOOST_AUTO_TEST_SUITE_END()
