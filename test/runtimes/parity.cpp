// SPDX-License-Identifier: MPL-2.0
#include "parity.h"

#include <sys/wait.h>
#include <unistd.h>

#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <csignal>
#include <map>

#include "support/problems.h"

namespace dagchol::test {
namespace {

using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

/// Two solvers with small blocks: one on the runtime, and one that works alone.
template <class Solver>
struct Pair {
  explicit Pair(const RuntimeUnderTest& given, int blockSize = 16) : subject(given) {
    tested.setNumThreads(subject.threads).options().runtime = subject.runtime;
    reference.setNumThreads(1);
    tested.options().blockSize = reference.options().blockSize = blockSize;
  }

  template <class Call>
  void both(const Call& call) {
    subject.around([&] { call(tested); });
    call(reference);
  }

  void checkSameSolution() {
    BOOST_REQUIRE(tested.info() == Eigen::Success);
    BOOST_TEST(tested.statistics().threads == subject.threads);
    const Eigen::MatrixXd b = Random(1).dense<double>(tested.rows(), 3);
    Eigen::MatrixXd x;
    subject.around([&] { x = tested.solve(b); });
    BOOST_TEST(sameBits<double>(x, reference.solve(b)));
  }

  const RuntimeUnderTest& subject;
  Solver tested;
  Solver reference;
};

Matrix box(double shift = 0) { return laplacian(13, 12, 11, shift); }

}  // namespace

void checkSameBits(const RuntimeUnderTest& subject) {
  for (const int blockSize : {16, 64}) {
    Pair<Llt> llt(subject, blockSize);
    llt.both([](Llt& solver) { solver.compute(box()); });
    llt.checkSameSolution();
    llt.both([](Llt& solver) {
      solver.options().lowRank = true;
      solver.options().lowRankTolerance = 1e-4;
      BOOST_TEST(solver.compute(box()).statistics().lowRank);
    });
    llt.checkSameSolution();

    Pair<Ldlt> ldlt(subject, blockSize);
    ldlt.both([](Ldlt& solver) { solver.setPivoting(Eigen::DagPivoting::None).compute(box(-0.5)); });
    ldlt.checkSameSolution();
    ldlt.both([](Ldlt& solver) {
      solver.options().pivotThreshold = 0.3;
      solver.setPivoting(Eigen::DagPivoting::Threshold).compute(box(-5.1));
    });
    ldlt.checkSameSolution();
    BOOST_TEST(ldlt.tested.statistics().delayedPivots > 0);
  }
}

void checkChangedValues(const RuntimeUnderTest& subject) {
  Pair<Llt> pair(subject);
  Matrix matrix = box();
  pair.both([&](Llt& solver) { solver.compute(matrix); });
  for (const int unknown : {0, 900}) {
    matrix.coeffRef(unknown, unknown) += 1;
    subject.around([&] { pair.tested.factorizeChanged(matrix); });
    pair.reference.factorize(matrix);
    pair.checkSameSolution();
  }
  BOOST_TEST(pair.tested.statistics().nodesFactorized < pair.tested.statistics().nodes);

  pair.both([&](Llt& solver) {
    solver.setSchurVariables(Eigen::VectorXi::LinSpaced(40, 100, 139));
    solver.compute(matrix);
  });
  BOOST_TEST(sameBits<double>(pair.tested.schurComplement(), pair.reference.schurComplement()));
}

void checkFailures(const RuntimeUnderTest& subject) {
  Pair<Llt> pair(subject);
  pair.both([](Llt& solver) { solver.compute(box(-0.5)); });
  BOOST_TEST(pair.tested.info() == Eigen::NumericalIssue);
  BOOST_TEST(pair.tested.failedColumn() == pair.reference.failedColumn());

  const auto factorize = [&] { subject.around([&] { pair.tested.factorize(box()); }); };
  pair.tested.options().progress = [](Eigen::DagPhase, double fraction) { return fraction < 0.3; };
  factorize();
  BOOST_TEST(pair.tested.info() == Eigen::NoConvergence);
  pair.tested.options().progress = [](Eigen::DagPhase, double fraction) {
    return fraction < 0.3 ? true : throw std::range_error("from the callback");
  };
  BOOST_CHECK_THROW(factorize(), std::range_error);

  pair.tested.options().progress = nullptr;
  pair.both([](Llt& solver) { solver.factorize(box()); });
  pair.checkSameSolution();
}

void checkProgressAndTrace(const RuntimeUnderTest& subject) {
  Pair<Llt> pair(subject, 32);
  std::vector<double> fractions;
  pair.tested.options().progress = [&](Eigen::DagPhase phase, double fraction) {
    if (phase == Eigen::DagPhase::Factorization) fractions.push_back(fraction);
    return true;
  };
  pair.both([](Llt& solver) {
    solver.options().trace = true;
    solver.compute(box());
  });
  BOOST_REQUIRE(fractions.size() > 10);
  BOOST_TEST(std::is_sorted(fractions.begin(), fractions.end()));
  BOOST_TEST(fractions.back() == 1);

  const auto workOf = [](const Eigen::DagStatistics& statistics) {
    std::map<int, std::vector<Eigen::DagTaskKind>> kinds;
    std::vector<double> busyUntil(statistics.threads, 0);
    for (std::size_t k = 0; k < statistics.traceSize; ++k) {
      const Eigen::DagTaskRecord& record = statistics.trace[k];
      BOOST_REQUIRE(record.start >= std::exchange(busyUntil.at(record.thread), record.end));
      kinds[record.task].push_back(record.kind);
    }
    return kinds;
  };
  BOOST_TEST(pair.tested.statistics().traceSize > 100);
  BOOST_TEST((workOf(pair.tested.statistics()) == workOf(pair.reference.statistics())));
}

void checkChildOfFork(const RuntimeUnderTest& subject) {
  const Matrix lower = laplacian(22, 22, 22);
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(lower.rows());
  auto solver = std::make_unique<Eigen::DagLLT<Matrix>>();
  solver->setNumThreads(subject.threads).options().runtime = subject.runtime;
  const Eigen::VectorXd x = solver->compute(lower).solve(b);
  BOOST_TEST(solver->statistics().threads == subject.threads);
  const std::vector<double> grid = solveGrid(subject.runtime, subject.threads).x;
  const pid_t child = fork();
  if (child == 0) {
    // A child that hangs is ended by the signal.
    signal(SIGALRM, SIG_DFL);
    alarm(60);
    const bool same = solver->compute(lower).solve(b) == x && solveGrid(subject.runtime, subject.threads).x == grid;
    solver.reset();
    _exit(same ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  BOOST_TEST(status == 0);
}

GridSolution solveGrid(Eigen::DagRuntime runtime, int threads, const std::function<void()>& inTask) {
  const Matrix matrix = laplacian(20, 20, 20);
  Llt solver;
  solver.setNumThreads(threads).options().runtime = runtime;
  solver.options().progress = [&](Eigen::DagPhase phase, double fraction) {
    if (inTask && phase == Eigen::DagPhase::Factorization && fraction > 0 && fraction < 0.99) inTask();
    return true;
  };
  const Eigen::VectorXd x = solver.compute(matrix).solve(Eigen::VectorXd::Ones(matrix.rows()));
  return {{x.begin(), x.end()}, solver.statistics().threads};
}

}  // namespace dagchol::test
