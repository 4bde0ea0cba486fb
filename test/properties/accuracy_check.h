// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>

#include "support/seeded.h"
#include "support/wide.h"

namespace dagchol::test {

/// What an LDLT solver promises whatever the units of the unknowns, its earlier calls and the rank of the matrix.
template <class Solver>
class AccuracyCheck {
  using Scalar = typename Solver::Scalar;
  using Real = typename Solver::RealScalar;
  using Whole = Dense<Scalar>;
  using Sparse = typename Solver::MatrixType;
  static constexpr bool kHermitian = Solver::Traits::Hermitian;
  static constexpr double kUnit = kRounding<Scalar>;

 public:
  static void run(unsigned count) {
    BOOST_TEST_CONTEXT("units") forSeeds(count, 0.02, [](unsigned seed) { return AccuracyCheck(seed).checkUnits(); });
    BOOST_TEST_CONTEXT("history")
    forSeeds(count / 4, 0.02, [](unsigned seed) { return AccuracyCheck(seed).checkHistory(); });
    BOOST_TEST_CONTEXT("nullity")
    forSeeds(count / 2, 0.02, [](unsigned seed) { return AccuracyCheck(seed).checkNullity(); });
  }

 private:
  explicit AccuracyCheck(unsigned seed) : m_random(seed), m_size(m_random.integer(2, 30)) {
    m_solver.options().blockSize = m_random.chance(0.5) ? 0 : m_random.integer(1, 16);
    m_solver.setPivoting(m_random.chance(0.6) ? Eigen::DagPivoting::Auto : Eigen::DagPivoting::Threshold);
  }

  /// Empty if none was found. Some have diagonal entries that are all but zero.
  Whole wellConditioned(int size) {
    for (int attempt = 0; attempt < 30; ++attempt) {
      Whole matrix = randomMatrix<Scalar>(m_random, size, static_cast<Spectrum>(m_random.integer(0, 2)), kHermitian);
      const double tiny = m_random.chance(0.5) ? 0.3 : 0;
      for (int k = 0; k < size; ++k) {
        if (m_random.chance(tiny)) matrix(k, k) *= static_cast<Real>(std::pow(kUnit, 0.6 + 0.5 * m_random.real()));
      }
      if (conditionOf(matrix) < 300) return matrix;
    }
    return {};
  }

  Vector<Scalar> units(int size) {
    Vector<Scalar> scale(size);
    for (int k = 0; k < size; ++k) scale[k] = static_cast<Real>(std::pow(1e12, m_random.real()));
    return scale;
  }

  /// The solver has factorized D A D.
  void checkScaled(const Whole& matrix, const Vector<Scalar>& scale) {
    BOOST_REQUIRE_MESSAGE(m_solver.info() == Eigen::Success, m_solver.lastErrorMessage());
    const WideMatrix reference(matrix);
    const Whole b = matrix * (m_random.dense<Scalar>(m_size, 1).array() + Scalar(2)).matrix();
    double logarithm = 0;
    const Whole expected = reference.solve(b, &logarithm);
    Eigen::DagSolveReport report;
    const Whole x = scale.asDiagonal() * m_solver.solveWithReport(Whole(scale.asDiagonal() * b), report);
    BOOST_TEST(largest((x - expected).cwiseQuotient(expected)) < 3000 * kUnit);
    BOOST_TEST(report.converged);
    for (int k = 0; k < m_size; ++k) logarithm += 2 * std::log(static_cast<double>(std::real(scale[k])));
    BOOST_TEST(std::abs(m_solver.logAbsDeterminant() - logarithm) < 2 * std::pow(kUnit, 0.5) + 2e5 * kUnit);
    BOOST_TEST(m_solver.rank() == m_size);
    if constexpr (kHermitian) BOOST_TEST(m_solver.inertia().negative == reference.negativeEigenvalues());
  }

  static Sparse scaled(const Whole& matrix, const Vector<Scalar>& scale) {
    // sparseView() would square the entries, and drop those that then underflow.
    Sparse result(matrix.rows(), matrix.cols());
    for (int col = 0; col < matrix.cols(); ++col) {
      for (int row = col; row < matrix.rows(); ++row) {
        if (matrix(row, col) != Scalar(0)) result.insert(row, col) = scale[row] * matrix(row, col) * scale[col];
      }
    }
    return result;
  }

  bool checkUnits() {
    const Whole matrix = wellConditioned(m_size);
    if (matrix.size() == 0) return false;
    const Vector<Scalar> scale = units(m_size);
    m_solver.setAllowSingular(m_random.chance(0.3)).compute(scaled(matrix, scale));
    checkScaled(matrix, scale);
    return true;
  }

  /// One pattern takes values of every kind, with failures and changes of the settings in between.
  bool checkHistory() {
    const Whole matrix = wellConditioned(m_size);
    if (matrix.size() == 0) return false;
    m_solver.analyzePattern(scaled(matrix, units(m_size)));
    for (int round = 0; round < 8; ++round) {
      Whole next = matrix;
      for (int k = 0; k < m_size; ++k) {
        if (m_random.chance(0.3))
          next(k, k) = m_random.chance(0.3) ? next(k, k) * Real(1e-6) : next(k, k) + Real(3 * m_random.real());
      }
      if (!(conditionOf(next) < 300)) next = matrix;
      const Vector<Scalar> scale = m_random.chance(0.5) ? units(m_size) : Vector<Scalar>::Ones(m_size).eval();
      if (m_random.chance(0.2)) m_solver.setPivoting(Eigen::DagPivoting::None).factorize(scaled(next, scale));
      if (m_random.chance(0.2)) m_solver.factorize(scaled(next, scale) * Scalar(0));
      m_solver.setPivoting(m_random.chance(0.7) ? Eigen::DagPivoting::Auto : Eigen::DagPivoting::Threshold);
      m_solver.setAllowSingular(m_random.chance(0.4));
      m_random.chance(0.7) ? m_solver.factorize(scaled(next, scale)) : m_solver.factorizeChanged(scaled(next, scale));
      BOOST_TEST_CONTEXT("round " << round) checkScaled(next, scale);
    }
    return true;
  }

  /// T' A T, where T has the identity and then `nullity` more columns, has A's inertia and that many zeros more.
  bool checkNullity() {
    Whole core = wellConditioned(m_size);
    if (core.size() == 0) return false;
    const int nullity = m_random.integer(1, 5);
    const int size = m_size + nullity;
    const std::vector<int> place = m_random.permutation(size);
    // With few digits in both, the product is exact, and so exactly singular.
    const auto coarse = [](Scalar value) {
      return value == Scalar(0)
                 ? value
                 : (value + Scalar(Real(1.5 / kUnit / 64)) * kBothParts) - Scalar(Real(1.5 / kUnit / 64)) * kBothParts;
    };
    core = core.unaryExpr(coarse).eval();
    if (!(conditionOf(core) < 3000)) return false;
    Whole map = Whole::Zero(m_size, size);
    for (int k = 0; k < size; ++k) {
      if (k < m_size) map(k, place[k]) = 1;
      for (int term = 0; k >= m_size && term < 2; ++term)
        map(m_random.integer(0, m_size - 1), place[k]) = Real(m_random.integer(1, 3));
    }
    const Whole matrix = map.transpose() * core * map;
    const Vector<Scalar> scale = m_random.chance(0.5) ? units(size) : Vector<Scalar>::Ones(size).eval();
    m_solver.setAllowSingular(true).compute(scaled(matrix, scale));
    BOOST_REQUIRE_MESSAGE(m_solver.info() == Eigen::Success, m_solver.lastErrorMessage());
    BOOST_TEST(m_solver.rank() == m_size);
    BOOST_TEST(m_solver.statistics().doubtfulPivots >= nullity);
    const Whole basis = m_solver.nullSpace();
    BOOST_TEST(largest(basis.adjoint() * basis - Whole::Identity(basis.cols(), basis.cols())) < 100 * kUnit);
    const Whole unscaled = scale.asDiagonal() * basis;
    for (int k = 0; k < basis.cols(); ++k)
      BOOST_TEST(largest(map * unscaled.col(k)) < 1e5 * kUnit * largest(unscaled.col(k)));

    int negative = 1;
    if constexpr (kHermitian) {
      negative = WideMatrix(core).negativeEigenvalues();
      BOOST_TEST(m_solver.inertia().negative == negative);
    }
    m_solver.setAllowSingular(false).factorize(scaled(matrix, scale));
    if (m_solver.info() == Eigen::Success) {
      BOOST_TEST((kHermitian && (negative == 0 || negative == m_size)), "a singular indefinite matrix was accepted");
      BOOST_TEST(m_solver.statistics().doubtfulPivots > 0);
    }
    return true;
  }

  static inline const Scalar kBothParts = [] {
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) return Scalar(1, 1);
    return Scalar(1);
  }();

  Random m_random;
  int m_size;
  Solver m_solver;
};

}  // namespace dagchol::test
