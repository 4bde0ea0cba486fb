// SPDX-License-Identifier: MPL-2.0
#include "allocations.h"
#include "ranks.h"

namespace dagchol::test {
namespace {

const Matrix& box() {
  static const Matrix lower = laplacian(8, 7, 6);
  return lower;
}

template <class Solver>
void checkFailure(Solver& solver, Eigen::ComputationInfo info, const char* words) {
  BOOST_TEST(solver.info() == info);
  BOOST_TEST(solver.lastErrorMessage().find(words) != std::string::npos, solver.lastErrorMessage());
  BOOST_TEST(solver.solve(Eigen::VectorXd::Ones(box().rows())).array().isNaN().all());
  BOOST_TEST(solver.info() == info);
  solver.options() = Eigen::DagOptions();
  solver.options().blockSize = 16;
  BOOST_TEST(solves(solver.compute(partOf(box())), box()));
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_bad_value_on_one_rank_names_its_column_on_all) {
  auto solver = onRanks<SpreadLlt>();
  for (const int column : {0, 170, 335}) {
    for (const double value : {-50.0, std::nan("")}) {
      Matrix part = partOf(box());
      if (isLastRank()) part.coeffRef(column, column) += value;
      BOOST_TEST(solver.compute(part).failedColumn() == column);
      checkFailure(solver, Eigen::NumericalIssue, value < 0 ? "not positive definite" : "NaN");
    }
  }
}

BOOST_AUTO_TEST_CASE(the_first_of_many_bad_pivots_is_that_of_one_rank) {
  const Matrix lower = laplacian(8, 7, 6, -2);
  const Eigen::Index expected = onRanks<SpreadLlt>(MPI_COMM_SELF).compute(lower).failedColumn();
  BOOST_TEST(expected >= 0);
  BOOST_TEST(onRanks<SpreadLlt>().compute(partOf(lower)).failedColumn() == expected);
}

BOOST_AUTO_TEST_CASE(bad_input_on_one_rank_is_bad_input_on_all) {
  auto solver = onRanks<SpreadLlt>();
  solver.factorize(partOf(box()));
  checkFailure(solver, Eigen::InvalidInput, "analyzePattern");
  solver.factorize(isLastRank() ? Matrix(3, 4) : partOf(box()));
  checkFailure(solver, Eigen::InvalidInput, "not square");
  if (ranksIn() > 1) {
    solver.compute(isLastRank() ? Matrix(5, 5) : partOf(box()));
    checkFailure(solver, Eigen::InvalidInput, "but 5 on rank");
  }
  if (isLastRank()) solver.options().memoryLimit = -1;
  solver.compute(partOf(box()));
  checkFailure(solver, Eigen::InvalidInput, "memoryLimit");

  BOOST_TEST(solver.solve(Eigen::VectorXd::Ones(rankIn() == 0 ? 5 : box().rows())).array().isNaN().all());
  BOOST_TEST(solver.info() == Eigen::InvalidInput);
  BOOST_TEST(solves(solver, box()));
  BOOST_TEST(SpreadLlt(MPI_COMM_NULL).compute(box()).info() == Eigen::InvalidInput);
}

BOOST_AUTO_TEST_CASE(symmetry_is_that_of_the_sum) {
  auto solver = onRanks<SpreadLlt>();
  Matrix whole = box().selfadjointView<Eigen::Lower>();
  solver.options().checkSymmetry = rankIn() == 0;
  BOOST_TEST(solves(solver.compute(partOf(whole)), box()));
  whole.coeffRef(4, 5) = 0;
  checkFailure(solver.compute(partOf(whole)), Eigen::InvalidInput, "(5, 4)");
}

BOOST_AUTO_TEST_CASE(one_ranks_callback_or_memory_limit_stops_all) {
  auto solver = onRanks<SpreadLlt>();
  const auto onLastRank = [&](bool (*atHalf)()) {
    if (!isLastRank()) return;
    solver.options().progress = [atHalf](Eigen::DagPhase phase, double fraction) {
      return phase == Eigen::DagPhase::Analysis || fraction < 0.5 || atHalf();
    };
  };
  onLastRank([] { return false; });
  checkFailure(solver.compute(partOf(box())), Eigen::NoConvergence, "cancelled");
  onLastRank([]() -> bool { throw std::range_error("from the callback"); });
  BOOST_CHECK_THROW(solver.compute(partOf(box())), std::runtime_error);
  checkFailure(solver, Eigen::NumericalIssue, "from the callback");
  if (isLastRank()) solver.options().memoryLimit = 1000;
  BOOST_CHECK_THROW(solver.compute(partOf(box())), std::bad_alloc);
  checkFailure(solver, Eigen::NumericalIssue, "the limit is 1000 bytes");
}

BOOST_AUTO_TEST_CASE(an_allocation_that_fails_on_one_rank_throws_on_all) {
  const Matrix lower = laplacian(5, 4, 4, -1.3);
  const Matrix part = partOf(lower);
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(lower.rows());
  auto solver = onRanks<SpreadLdlt>();
  const auto use = [&] { solver.compute(part).solve(b); };
  use();
  long total = allocationsIn(use, -1);
  MPI_Bcast(&total, 1, MPI_LONG, ranksIn() - 1, MPI_COMM_WORLD);
  const long tries = seeds(30);
  long failures = 0;
  for (long k = 0; k < tries; ++k) {
    int threw = 0;
    try {
      allocationsIn(use, isLastRank() ? total * k / tries : -1);
    } catch (const std::bad_alloc&) {
      threw = 1;
    }
    failures += threw;
    MPI_Allreduce(MPI_IN_PLACE, &threw, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    BOOST_TEST(threw % ranksIn() == 0);
  }
  // A stable sort does without the buffer that it is refused.
  BOOST_TEST(failures > tries * 2 / 3);
  BOOST_TEST(solves(solver.compute(part), lower));
}

}  // namespace dagchol::test
