// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_PIVOTS_H
#define EIGEN_DAGCHOLESKY_PIVOTS_H

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace Eigen::internal {

/** Overwrites the diagonal of D with D's eigenvalues. D has a 2x2 block wherever its subdiagonal is not zero. */
template <bool Hermitian, class Vector>
void dag_pivot_eigenvalues(Vector& diagonal, const Vector& subdiagonal) {
  using Scalar = typename Vector::Scalar;
  using Real = typename Vector::RealScalar;
  for (Index k = 0; k < diagonal.size(); ++k) {
    if (subdiagonal[k] == Scalar(0)) continue;
    const Real size = (std::max)({std::abs(diagonal[k]), std::abs(subdiagonal[k]), std::abs(diagonal[k + 1])});
    const Scalar a = diagonal[k] / size;
    const Scalar b = subdiagonal[k] / size;
    const Scalar c = diagonal[k + 1] / size;
    const Scalar mirrored = Hermitian ? numext::conj(b) : b;
    const Scalar mean = (a + c) / Real(2);
    const Scalar radius = std::sqrt((a - mean) * (a - mean) + b * mirrored);
    // The larger one has no cancellation, and the determinant gives the smaller.
    const Scalar larger = std::abs(mean + radius) >= std::abs(mean - radius) ? mean + radius : mean - radius;
    diagonal[k + 1] = a / larger * diagonal[k + 1] - b / larger * (mirrored * size);
    diagonal[k] = larger * size;
    if (Hermitian) diagonal.segment(k, 2) = diagonal.segment(k, 2).real().template cast<Scalar>().eval();
    ++k;
  }
}

/** The product of the entries, with no overflow or underflow on the way to a result that has none. */
template <class Vector>
typename Vector::Scalar dag_product(const Vector& factors) {
  using Scalar = typename Vector::Scalar;
  using Real = typename Vector::RealScalar;
  if constexpr (std::is_floating_point_v<Real>) {
    constexpr long long kBeyondAnyRange = 1 << 20;
    Scalar fraction(1);
    long long exponent = 0;
    const auto shifted = [](Scalar value, int by) -> Scalar {
      if constexpr (NumTraits<Scalar>::IsComplex) {
        return {std::ldexp(value.real(), by), std::ldexp(value.imag(), by)};
      } else {
        return std::ldexp(value, by);
      }
    };
    for (Index k = 0; k < factors.size(); ++k) {
      int shift = 0;
      fraction *= factors[k];
      std::frexp(std::abs(fraction), &shift);
      fraction = shifted(fraction, -shift);
      exponent += shift;
    }
    return shifted(fraction, static_cast<int>(std::clamp(exponent, -kBeyondAnyRange, kBeyondAnyRange)));
  } else {
    return factors.prod();
  }
}

/** The sum of the logarithms of the moduli, in double precision at least. */
template <class Vector>
typename Vector::RealScalar dag_log_abs_product(const Vector& factors) {
  using Real = typename Vector::RealScalar;
  using std::abs, std::log;
  std::conditional_t<std::is_same_v<Real, float>, double, Real> sum(0);
  for (Index k = 0; k < factors.size(); ++k) sum += log(abs(factors[k]));
  return static_cast<Real>(sum);
}

}  // namespace Eigen::internal

#endif  // EIGEN_DAGCHOLESKY_PIVOTS_H
