// SPDX-License-Identifier: MPL-2.0
#include "solve/factor_check.h"

#include <algorithm>
#include <random>

namespace dagchol {
namespace {

/// The probe starts with about 1 along every direction. This is what may be left, and so the chance that a direction
/// which does not contract goes unseen.
constexpr double kVanished = 1e-5;
/// Every step but the first, which starts from all directions at once, must shrink it by this factor.
constexpr double kContraction = 0.3;
/// An unrefined solve may lose this share of the digits. More would leave the determinant too inaccurate.
constexpr double kDigitsAtRisk = 0.45;
/// In single precision that would refuse the growth of an ordinary small matrix.
constexpr double kGrowthAlwaysAllowed = 1e4;

/// Refines a random vector towards the solution of A x = 0. Its norms are those of the equilibrated system.
template <class Scalar>
class RandomError {
  using Real = RealOf<Scalar>;

 public:
  explicit RandomError(const System<Scalar>& system)
      : m_system(system), m_error(system.size()), m_residual(system.size()), m_bound(system.size()) {
    std::mt19937 random;
    for (Index k = 0; k < system.size(); ++k)
      m_error[k] = static_cast<Real>(system.scaleOf(k) * (static_cast<double>(random()) / 0x1p30 - 2));
  }

  void findResidual() { m_system.matrix.negatedProduct(m_error.data(), m_residual.data(), m_bound.data()); }
  double largestResidual() const { return largestOf(m_residual); }
  double largestBound() const { return largestOf(m_bound); }

  /// Takes a step with the residual that was last found. Returns the length of the error that is left.
  double step() {
    m_system.solveInPlace(m_residual.data());
    double squares = 0;
    for (Index k = 0; k < m_system.size(); ++k) {
      const double entry = magnitude(m_error[k] += m_residual[k]) / m_system.scaleOf(k);
      squares += entry * entry;
    }
    return std::sqrt(squares);
  }

 private:
  template <class Rows>
  double largestOf(const Rows& rows) const {
    double most = 0;
    for (Index k = 0; k < m_system.size(); ++k) {
      const double row = m_system.scaleOf(k) * magnitude(rows[k]);
      most = std::isnan(row) ? HUGE_VAL : std::max(most, row);
    }
    return most;
  }

  const System<Scalar>& m_system;
  Array<Scalar> m_error;
  Array<Scalar> m_residual;
  Array<Real> m_bound;
};

}  // namespace

template <class Scalar>
Fitness checkFactor(const System<Scalar>& system) {
  RandomError<Scalar> error(system);
  error.findResidual();
  const double growth = std::max(kGrowthAlwaysAllowed, std::pow(kEpsilon<Scalar>, -kDigitsAtRisk));
  const double allowed = error.largestBound() * kEpsilon<Scalar> * growth;
  for (double previous = HUGE_VAL;;) {
    const double left = error.step();
    error.findResidual();
    if (previous == HUGE_VAL && !(error.largestResidual() <= allowed)) return Fitness::Unstable;
    if (left <= kVanished) return Fitness::Sound;
    if (!(left < kContraction * previous)) return Fitness::Singular;
    previous = left;
  }
}

// The first step leaves mostly the error that is slowest to go, and the second measures it.
template <class Scalar>
bool contractsBy(const System<Scalar>& system, double contraction) {
  RandomError<Scalar> error(system);
  error.findResidual();
  const double before = error.step();
  error.findResidual();
  return error.step() <= contraction * before;
}

#define DAGCHOL_DEFINE(Scalar)                         \
  template Fitness checkFactor(const System<Scalar>&); \
  template bool contractsBy(const System<Scalar>&, double);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
