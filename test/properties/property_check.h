// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <boost/test/unit_test.hpp>

#include "support/executors.h"
#include "support/factor_checks.h"
#include "support/seeded.h"
#include "support/wide.h"

namespace dagchol::test {

/// One seeded problem with random options, checked against dense results and against itself under other executors.
/// Its blocks are tiny, so that a small matrix has every kind of task.
template <class Solver>
class PropertyCheck {
  using Scalar = typename Solver::Scalar;
  using Whole = Dense<Scalar>;
  using Sparse = typename Solver::MatrixType;
  static constexpr bool kPivots = Solver::Traits::WithDiagonal;
  static constexpr bool kHermitian = Solver::Traits::Hermitian;
  static constexpr double kTolerance = 200 * kRounding<Scalar>;
  /// The share of the seeds whose matrices may be too ill-conditioned to check.
  static constexpr double kSkipped = kRounding<Scalar> > 1e-10 ? 0.25 : 0.06;

 public:
  static void run(unsigned count) {
    unsigned withoutSchur = 0;
    forSeeds(count, kSkipped, [&](unsigned seed) { return PropertyCheck(seed).checkAll(withoutSchur); });
    BOOST_TEST(withoutSchur <= 3 * kSkipped * (count + 10), withoutSchur << " interiors were too ill-conditioned");
  }

 private:
  explicit PropertyCheck(unsigned seed) : m_random(seed), m_seed(seed), m_size(m_random.integer(1, 110)) {
    m_spectrum = static_cast<Spectrum>(kPivots ? m_random.integer(0, 2) : 0);
    m_whole = randomMatrix<Scalar>(m_random, m_size, m_spectrum, kHermitian);
    m_matrix = m_whole.sparseView();
    m_right = m_random.dense<Scalar>(m_size, m_random.chance(0.5) ? 1 : m_random.integer(2, 40));
    m_options.blockSize = m_random.chance(0.15) ? 0 : m_random.integer(1, m_random.chance(0.7) ? 12 : 48);
    m_options.amalgamation = m_random.integer(0, 2) * 0.3;
    m_options.kernels = m_random.chance(0.2) ? Eigen::DagKernels::Blas : Eigen::DagKernels::Auto;
    m_options.ordering = static_cast<Eigen::DagOrderingMethod>(m_random.integer(0, 3));
    m_options.pivotThreshold = m_random.chance(0.5) ? 0.01 : 0.5;
    m_threshold = m_random.chance(0.6);
  }

  Solver makeSolver() const {
    Solver solver;
    solver.options() = m_options;
    if constexpr (kPivots) solver.setPivoting(m_threshold ? Eigen::DagPivoting::Threshold : Eigen::DagPivoting::Auto);
    return solver;
  }

  bool checkAll(unsigned& withoutSchur) {
    const Eigen::PartialPivLU<Whole> dense(m_whole);
    m_inverse = dense.inverse();
    m_condition = m_whole.cwiseAbs().colwise().sum().maxCoeff() * m_inverse.cwiseAbs().colwise().sum().maxCoeff();
    // Nothing can be asked of a matrix that is singular to working precision.
    if (!m_inverse.allFinite() || !(m_condition * kTolerance < 0.1)) return false;
    // Growth is allowed where the matrix is indefinite.
    m_tolerance = kTolerance * (m_spectrum == Spectrum::Definite ? 1 : 100);

    Solver solver = makeSolver();
    solver.compute(m_matrix);
    BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
    const Whole x = solver.solve(m_right);
    BOOST_TEST(rowWiseError(m_matrix, x, m_right) < 20 * kRounding<Scalar>);
    checkFactor(solver);
    checkInverse(solver);
    checkExecutors(solver, x);
    checkChanged();
    withoutSchur += !checkSchur();
    return true;
  }

  void checkFactor(const Solver& solver) {
    const Whole half = solver.solveForward(m_right);
    // Under Auto the halves go through the split 2x2 pivots, whose multipliers may be large.
    const bool split = solver.statistics().twoByTwoPivots > 0 && !m_threshold;
    BOOST_TEST(backwardError(m_whole, solver.solveBackward(half), m_right) <
               (split ? std::pow(kRounding<Scalar>, 0.4) : m_tolerance));
    const double logarithm = Eigen::PartialPivLU<Whole>(m_whole).matrixLU().diagonal().cwiseAbs().array().log().sum();
    BOOST_TEST(std::abs(solver.logAbsDeterminant() - logarithm) < m_tolerance * (m_condition + m_size));
    try {
      BOOST_TEST(solver.matrixL().rows() == m_size);
    } catch (const std::logic_error&) {
      BOOST_TEST((split && m_spectrum == Spectrum::ZeroDiagonal), "only a zero diagonal rules a triangular form out");
      return;
    }
    if constexpr (kPivots) BOOST_TEST((m_threshold || solver.matrixD().nonZeros() == m_size));
    BOOST_TEST(factorError(solver, m_whole) < kTolerance);
    const Whole lower = denseL(solver);
    const Whole upper = kHermitian ? Whole(lower.adjoint()) : Whole(lower.transpose());
    // The halves are those of another factor only where this one has much growth.
    if (!split && !(backwardError(lower, half, permuted(solver, m_right)) < kTolerance))
      BOOST_TEST((m_spectrum != Spectrum::Definite && largest(lower) > 100), largest(lower));
    BOOST_TEST(backwardError(lower, Whole(solver.matrixL().solve(m_right)), m_right) < kTolerance);
    BOOST_TEST(backwardError(upper, Whole(solver.matrixU().solve(m_right)), m_right) < kTolerance);
    if (solver.statistics().pivoted) return;
    BOOST_TEST(solver.matrixL().nestedExpression().nonZeros() + (kPivots ? m_size : 0) ==
               solver.statistics().factorNonZeros);
  }

  void checkInverse(const Solver& solver) {
    // Nothing refines these entries, and growth in L enters them twice.
    const double bound = m_tolerance * (m_tolerance / kTolerance) * m_condition * largest(m_inverse);
    const Whole expected = (m_whole.array() != Scalar(0)).select(m_inverse, Scalar(0));
    const auto selected = solver.selectedInverse();
    BOOST_TEST(selected.nonZeros() == m_matrix.nonZeros());
    BOOST_TEST(largest(Whole(selected) - expected) < bound);
    BOOST_TEST(largest(solver.inverseDiagonal() - m_inverse.diagonal()) < bound);
    BOOST_TEST(solver.rcond() * m_condition > 0.5);
    BOOST_TEST(solver.rcond() * m_condition < 20);
  }

  void checkExecutors(const Solver& reference, const Whole& x) {
    const Whole diagonal = reference.inverseDiagonal();
    const auto check = [&](const Executor& executor) {
      const ExecutorOverride use(executor);
      Solver solver = makeSolver();
      solver.compute(m_matrix);
      BOOST_TEST(sameBits<Scalar>(solver.solve(m_right), x));
      solver.factorize(m_matrix);
      BOOST_TEST(sameBits<Scalar>(solver.solve(m_right), x));
      BOOST_TEST(sameBits<Scalar>(solver.inverseDiagonal(), diagonal));
    };
    check(ShuffledExecutor(m_seed, m_random.integer(1, 5)));
    check(ThreadExecutor(m_random.integer(2, 4), m_random.integer(1, 3)));
  }

  void checkChanged() {
    const ShuffledExecutor executor(m_seed, 2);
    const ExecutorOverride use(executor);
    Solver partial = makeSolver();
    Solver full = makeSolver();
    // Only the triangle that is read, so that every edit counts.
    Sparse matrix = m_matrix.template triangularView<Eigen::Lower>();
    partial.compute(matrix);
    full.compute(matrix);
    for (int round = 0; round < 3; ++round) {
      matrix.valuePtr()[m_random.integer(0, static_cast<int>(matrix.nonZeros()) - 1)] *= 1.03125F;
      const Whole before = full.solve(m_right);
      partial.factorizeChanged(matrix);
      full.factorize(matrix);
      BOOST_TEST(partial.info() == full.info());
      BOOST_TEST(!sameBits<Scalar>(full.solve(m_right), before));
      BOOST_TEST(sameBits<Scalar>(partial.solve(m_right), full.solve(m_right)));
    }
  }

  bool checkSchur() {
    const std::vector<int> order = m_random.permutation(m_size);
    const int count = m_random.integer(1, std::min(m_size, 30));
    const int rest = m_size - count;
    Whole ordered(m_size, m_size);
    for (int col = 0; col < m_size; ++col) {
      for (int row = 0; row < m_size; ++row) ordered(row, col) = m_whole(order[row], order[col]);
    }
    const Whole interior = ordered.bottomRightCorner(rest, rest);
    const Whole inverse = rest == 0 ? interior : Whole(Eigen::PartialPivLU<Whole>(interior).inverse());
    const double condition = 1 + largest(interior) * largest(inverse) * rest;
    if (!(condition * kTolerance < 1e-2)) return false;
    const Whole coupling = inverse * Whole(ordered.bottomLeftCorner(rest, count));
    const Whole expected = ordered.topLeftCorner(count, count) - Whole(ordered.topRightCorner(count, rest)) * coupling;

    const ShuffledExecutor executor(m_seed, 3);
    const ExecutorOverride use(executor);
    Solver solver = makeSolver();
    solver.setSchurVariables(std::vector<int>(order.begin(), order.begin() + count)).compute(m_matrix);
    BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
    const Whole complement = solver.schurComplement();
    BOOST_TEST(largest(complement - expected) <= m_tolerance * condition * (largest(expected) + largest(m_whole)));
    const Whole onInterface = Eigen::PartialPivLU<Whole>(complement).solve(Whole(solver.condense(m_right)));
    BOOST_TEST(backwardError(m_whole, solver.expand(m_right, onInterface), m_right) < m_tolerance * condition);
    BOOST_TEST(backwardError(m_whole, Whole(solver.solve(m_right)), m_right) < kTolerance);
    return true;
  }

  Random m_random;
  unsigned m_seed;
  int m_size;
  Spectrum m_spectrum = Spectrum::Definite;
  Whole m_whole;
  Whole m_inverse;
  Whole m_right;
  Sparse m_matrix;
  Eigen::DagOptions m_options;
  bool m_threshold = false;
  double m_condition = 0;
  double m_tolerance = 0;
};

}  // namespace dagchol::test
