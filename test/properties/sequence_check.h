// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>
#include <sstream>

#include "support/executors.h"
#include "support/factor_checks.h"
#include "support/seeded.h"
#include "support/wide.h"

namespace dagchol::test {

/// Takes one solver through updates, copies and stored forms, and after each checks its members against dense results.
template <class Solver>
class SequenceCheck {
  using Scalar = typename Solver::Scalar;
  using Real = typename Solver::RealScalar;
  using Whole = Dense<Scalar>;
  using Sparse = typename Solver::MatrixType;
  static constexpr bool kPivots = Solver::Traits::WithDiagonal;
  static constexpr bool kHermitian = Solver::Traits::Hermitian;
  static constexpr double kUnit = kRounding<Scalar>;

 public:
  static void run(unsigned count) {
    unsigned kept = 0;
    forSeeds(count, kUnit > 1e-10 ? 0.4 : 0.06, [&](unsigned seed) { return SequenceCheck(seed).checkAll(kept); });
    BOOST_TEST(kept >= count / 2, "only " << kept << " updates did without a factorization");
  }

 private:
  explicit SequenceCheck(unsigned seed) : m_random(seed), m_seed(seed), m_size(m_random.integer(2, 60)) {
    m_whole =
        randomMatrix<Scalar>(m_random, m_size, static_cast<Spectrum>(kPivots ? m_random.integer(0, 2) : 0), kHermitian);
    m_right = m_random.dense<Scalar>(m_size, m_random.integer(1, 3));
    m_solver.options().blockSize = m_random.chance(0.3) ? 0 : m_random.integer(1, 16);
    m_solver.options().amalgamation = m_random.integer(0, 2) * 0.3;
    m_solver.options().ordering = static_cast<Eigen::DagOrderingMethod>(m_random.integer(0, 2));
    m_solver.options().mixedPrecision = m_random.chance(0.2);
    if constexpr (kPivots)
      m_solver.setPivoting(m_random.chance(0.3) ? Eigen::DagPivoting::Threshold : Eigen::DagPivoting::Auto);
  }

  static bool isFit(const Whole& matrix) { return conditionOf(matrix) < std::pow(kUnit, -0.45); }

  bool checkAll(unsigned& kept) {
    if (!isFit(m_whole)) return false;
    m_solver.compute(m_whole.sparseView());
    for (int round = 0; round < 4; ++round) {
      BOOST_TEST_CONTEXT("round " << round) {
        BOOST_REQUIRE_MESSAGE(m_solver.info() == Eigen::Success, m_solver.lastErrorMessage());
        checkCopies();
        checkMembers();
        update();
        kept += m_solver.statistics().updatedColumns > 0;
      }
    }
    return true;
  }

  void update() {
    const int columns = m_random.integer(1, 3);
    Whole w = Whole::Zero(m_size, columns);
    for (int k = 0; k < 3 * columns; ++k) w(m_random.integer(0, m_size - 1), k % columns) = m_random.scalar<Scalar>();
    const auto sigma = static_cast<Real>(m_random.chance(0.6) ? 3 : kPivots ? -2 : -0.02);
    const Whole next = m_whole + sigma * w * (kHermitian ? Whole(w.adjoint()) : Whole(w.transpose()));
    if (!isFit(next)) return;
    m_whole = next;
    Solver other = m_solver;
    m_solver.rankUpdate(Sparse(w.sparseView()), sigma);
    const ShuffledExecutor executor(m_seed, 3);
    const Whole x = m_solver.solve(m_right);
    const ExecutorOverride use(executor);
    BOOST_TEST(sameBits<Scalar>(other.rankUpdate(Sparse(w.sparseView()), sigma).solve(m_right), x));
  }

  /// The solver goes on as a copy of itself, or as what it has stored.
  void checkCopies() {
    const Whole x = m_solver.solve(m_right);
    Solver next;
    if (m_random.chance(0.5)) {
      next = m_solver;
    } else {
      std::stringstream stream;
      BOOST_REQUIRE(m_solver.save(stream) == Eigen::Success);
      BOOST_REQUIRE_MESSAGE(next.load(stream).info() == Eigen::Success, next.lastErrorMessage());
    }
    m_solver = std::move(next);
    BOOST_TEST(sameBits<Scalar>(m_solver.solve(m_right), x));
  }

  void checkMembers() {
    const Sparse matrix = m_whole.sparseView();
    const WideMatrix reference(m_whole);
    double logarithm = 0;
    const Whole inverse = reference.solve<Scalar>(Whole::Identity(m_size, m_size), &logarithm);
    const double condition = conditionOf(m_whole);
    const double bound = (kPivots ? 1e4 : 300) * kUnit * condition;
    BOOST_TEST(backwardError(m_whole, Whole(m_solver.solve(m_right)), m_right) < 40 * kUnit);
    BOOST_TEST(std::abs(m_solver.logAbsDeterminant() - logarithm) < bound);
    if constexpr (kPivots && kHermitian) BOOST_TEST(m_solver.inertia().negative == reference.negativeEigenvalues());
    BOOST_TEST(m_solver.rcond() * condition > 0.5);
    BOOST_TEST(m_solver.rcond() * condition < 20);

    std::vector<int> rows = m_random.permutation(m_size);
    std::vector<int> cols = m_random.permutation(m_size);
    rows.resize(m_random.integer(1, m_random.chance(0.5) ? std::min(m_size, 5) : m_size));
    cols.resize(m_random.integer(1, m_random.chance(0.7) ? std::min(m_size, 5) : m_size));
    BOOST_TEST(largest(m_solver.inverseBlock(rows, cols) - inverse(rows, cols)) < bound * largest(inverse));
    Sparse units(m_size, static_cast<int>(cols.size()));
    for (int k = 0; k < units.cols(); ++k) units.insert(cols[k], k) = 1;
    BOOST_TEST(largest(Whole(Sparse(m_solver.solve(units))) - inverse(Eigen::all, cols)) < bound * largest(inverse));
    if (m_random.chance(0.5)) return;

    const Whole selected = m_solver.selectedInverse();
    BOOST_TEST(largest(Whole((m_whole.array() != Scalar(0)).select(selected - inverse, Scalar(0)))) <
               bound * largest(inverse));
    try {
      BOOST_TEST(factorError(m_solver, m_whole) < 2000 * kUnit);
    } catch (const std::logic_error&) {
      BOOST_TEST((m_whole.diagonal().array() == Scalar(0)).any(), "only a zero diagonal rules a triangular form out");
      return;
    }
    const Whole half = m_solver.solveForward(m_right);
    BOOST_TEST(backwardError(m_whole, m_solver.solveBackward(half), m_right) < std::pow(kUnit, 0.4));
    if (!kPivots) BOOST_TEST(backwardError(denseL(m_solver), half, permuted(m_solver, m_right)) < 200 * kUnit);
  }

  Random m_random;
  unsigned m_seed;
  int m_size;
  Whole m_whole;
  Whole m_right;
  Solver m_solver;
};

}  // namespace dagchol::test
