// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol {

/// Preconditioned conjugate gradients for one column.
///
/// After any number of steps the residual is P(A M^-1) b, for a polynomial with P(0) = 1. The recurrence needs only
/// that A and M are symmetric. If they are indefinite it may break down, and a plain step of refinement then takes its
/// place. For a Hermitian matrix that keeps P at 1 or more on the whole negative axis.
template <class Scalar>
class ConjugateGradients {
  using Real = RealOf<Scalar>;
  using Wide = DoubleOf<Scalar>;

 public:
  static constexpr Offset kVectors = 2;
  /// Columns that are worth iterating together.
  static constexpr Offset kTogether = 32;

  /// `x` is zero, `residual` is the right-hand side, and `work` has kVectors vectors.
  ConjugateGradients(const System<Scalar>& system, Scalar* x, Scalar* residual, Scalar* work)
      : m_system(&system), m_x(x), m_residual(residual), m_direction(work), m_product(work + system.size()) {
    std::fill_n(work, kVectors * system.size(), Scalar(0));
  }

  /// `z` is M^-1 times the residual. The first step leaves |A||z| in its place, as real numbers.
  void step(Scalar* z) {
    const Index size = m_system->size();
    const Wide energy = dot(m_residual, z);
    // This form of beta (Polak and Ribiere) tolerates a preconditioner that is rounded to single precision.
    Wide beta = m_energy == Wide(0) ? Wide(0) : m_alpha * dot(m_product, z) / m_energy;
    if (!(std::abs(beta) < kWild && std::real(beta) * m_weight > -1)) beta = 0;
    m_weight = 1 + std::max(std::real(beta), 0.0) * m_weight;
    for (Index k = 0; k < size; ++k) m_direction[k] = z[k] + times(static_cast<Scalar>(beta), m_direction[k]);

    m_system->matrix.negatedProduct(m_direction, m_product, reinterpret_cast<Real*>(z));
    m_alpha = -energy / dot(m_direction, m_product);
    const bool isSound = std::real(m_alpha) > 1 / kWild && std::abs(m_alpha) < kWild;
    if (!isSound) m_alpha = 1;
    m_energy = isSound ? energy : Wide(0);
    const auto alpha = static_cast<Scalar>(m_alpha);
    for (Index k = 0; k < size; ++k) {
      m_x[k] += times(alpha, m_direction[k]);
      m_residual[k] += times(alpha, m_product[k]);
    }
  }

 private:
  /// A coefficient beyond this is a breakdown.
  static constexpr double kWild = 1e6;

  /// a' b, which is taken as real for a Hermitian matrix.
  Wide dot(const Scalar* a, const Scalar* b) const {
    const bool hermitian = m_system->matrix.hermitian;
    Wide sum = 0;
    for (Index k = 0; k < m_system->size(); ++k) sum += times(Wide(mirror(a[k], hermitian)), Wide(b[k]));
    return hermitian ? std::real(sum) : sum;
  }

  const System<Scalar>* m_system;
  Scalar* m_x;
  Scalar* m_residual;
  Scalar* m_direction;
  /// -A times the direction.
  Scalar* m_product;
  Wide m_alpha = 0;
  /// r' M^-1 r at the last step, or 0 to start afresh.
  Wide m_energy = 0;
  /// On the negative axis, it bounds the direction's polynomial over P.
  double m_weight = 1;
};

}  // namespace dagchol
