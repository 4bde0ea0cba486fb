// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>

#include "solve/system.h"

namespace dagchol {

/// Generalized conjugate residuals (Eisenstat, Elman and Schultz) for one column. Each step leaves the least residual,
/// in equilibrated rows, that it and the last few directions allow. Its members are those of ConjugateGradients.
template <class Scalar>
class MinimalResiduals {
  using Real = RealOf<Scalar>;
  using Wide = DoubleOf<Scalar>;
  /// More remember more of the slow modes, and take more memory and time.
  static constexpr Offset kDirections = 10;

 public:
  static constexpr Offset kVectors = 2 * kDirections + 1;
  static constexpr Offset kTogether = 8;

  MinimalResiduals(const System<Scalar>& system, Scalar* x, Scalar* residual, Scalar* work)
      : m_system(&system),
        m_x(x),
        m_residual(residual),
        m_work(work + system.size()),
        m_scale(reinterpret_cast<Real*>(work)) {
    double largest = 0;
    for (Index k = 0; k < system.size(); ++k) largest = std::max(largest, magnitude(residual[k]) * system.scaleOf(k));
    // So that no square overflows.
    m_unit = 1 / powerOfTwoBelow<double>(largest);
    for (Index k = 0; k < system.size(); ++k) m_scale[k] = static_cast<Real>(system.scaleOf(k));
  }

  void step(Scalar* z) {
    const Offset own = m_steps++ % kDirections;
    std::copy_n(z, m_system->size(), direction(own));
    m_system->matrix.negatedProduct(direction(own), product(own), reinterpret_cast<Real*>(z));
    for (Offset other = 0; other < std::min(m_steps, kDirections); ++other) {
      if (other == own || m_squares[other] == 0) continue;
      const Wide share = -dot(product(other), product(own)) / m_squares[other];
      add(share, other, direction(own), product(own));
    }
    m_squares[own] = std::real(dot(product(own), product(own)));
    if (m_squares[own] != 0) add(-dot(product(own), m_residual) / m_squares[own], own, m_x, m_residual);
  }

 private:
  Scalar* direction(Offset which) const { return m_work + 2 * which * m_system->size(); }
  /// -A times it.
  Scalar* product(Offset which) const { return direction(which) + m_system->size(); }

  Wide dot(const Scalar* a, const Scalar* b) const {
    Wide sum = 0;
    for (Index k = 0; k < m_system->size(); ++k) {
      const double weight = m_scale[k] * m_unit;
      sum += times(Wide(mirror(a[k], true)) * weight, Wide(b[k]) * weight);
    }
    return sum;
  }

  void add(Wide share, Offset which, Scalar* toDirection, Scalar* toProduct) const {
    const auto factor = static_cast<Scalar>(share);
    const Scalar* const from = direction(which);
    for (Index k = 0, size = m_system->size(); k < size; ++k) {
      toDirection[k] += times(factor, from[k]);
      toProduct[k] += times(factor, from[size + Offset{k}]);
    }
  }

  const System<Scalar>* m_system;
  Scalar* m_x;
  Scalar* m_residual;
  Scalar* m_work;
  Real* m_scale;
  double m_unit = 1;
  Offset m_steps = 0;
  std::array<double, kDirections> m_squares{};
};

}  // namespace dagchol
