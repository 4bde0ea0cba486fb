// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_PIVOTS_H
#define EIGEN_DAGCHOLESKY_PIVOTS_H

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "MatrixView.h"

namespace Eigen {
namespace internal {

/** Overwrites the diagonal of D with D's eigenvalues. D has a 2x2 block wherever its subdiagonal is not zero. */
template <bool Hermitian, class Vector>
void dag_pivot_eigenvalues(Vector& diagonal, const Vector& subdiagonal, std::true_type /*mayHaveBlocks*/) {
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

template <bool Hermitian, class Vector>
void dag_pivot_eigenvalues(Vector& /*diagonal*/, const Vector& /*subdiagonal*/, std::false_type /*mayHaveBlocks*/) {}

template <class Real>
Real dag_ldexp(Real value, int exponent) {
  return std::ldexp(value, exponent);
}
template <class Real>
std::complex<Real> dag_ldexp(std::complex<Real> value, int exponent) {
  return {std::ldexp(value.real(), exponent), std::ldexp(value.imag(), exponent)};
}

/** The product of the entries and 2^exponent, with no overflow or underflow on the way to a result that has none. */
template <class Vector>
typename Vector::Scalar dag_product(const Vector& factors, std::int64_t exponent, std::true_type /*isFloatingPoint*/) {
  const std::int64_t beyondAnyRange = 1 << 20;
  typename Vector::Scalar fraction(1);
  for (Index k = 0; k < factors.size(); ++k) {
    int shift = 0;
    fraction *= factors[k];
    std::frexp(std::abs(fraction), &shift);
    fraction = dag_ldexp(fraction, -shift);
    exponent += shift;
  }
  return dag_ldexp(fraction, static_cast<int>((std::max)(-beyondAnyRange, (std::min)(exponent, beyondAnyRange))));
}

template <class Vector>
typename Vector::Scalar dag_product(const Vector& factors, std::int64_t /*exponent*/,
                                    std::false_type /*isFloatingPoint*/) {
  return factors.prod();
}

/** The logarithm of the modulus of that product, summed in double precision at least. */
template <class Vector>
typename Vector::RealScalar dag_log_abs_product(const Vector& factors, std::int64_t exponent) {
  using Real = typename Vector::RealScalar;
  using Sum = std::conditional_t<std::is_same<Real, float>::value, double, Real>;
  using std::abs;
  using std::log;
  Sum sum(static_cast<double>(exponent) * std::log(2.0));
  for (Index k = 0; k < factors.size(); ++k) sum += log(abs(factors[k]));
  return static_cast<Real>(sum);
}

/** The logarithm of the product of the entries, or of its square, given that of its modulus. */
template <class Vector>
typename Vector::Scalar dag_with_phase(const typename Vector::RealScalar& logAbs, const Vector& factors, bool squared,
                                       std::true_type /*isComplex*/) {
  using Scalar = typename Vector::Scalar;
  Scalar phase(1);
  for (Index k = 0; k < factors.size(); ++k)
    phase *= factors[k] == Scalar(0) ? Scalar(1) : factors[k] / std::abs(factors[k]);
  // Adding zero turns an imaginary part of -0 into +0, so that a negative determinant has the argument +pi.
  return {logAbs, std::arg((squared ? phase * phase : phase) + Scalar(0))};
}

template <class Vector>
typename Vector::Scalar dag_with_phase(const typename Vector::RealScalar& logAbs, const Vector& factors,
                                       bool /*squared*/, std::false_type /*isComplex*/) {
  using Scalar = typename Vector::Scalar;
  const bool negative = (factors.array() < Scalar(0)).count() % 2 == 1 && (factors.array() != Scalar(0)).all();
  return negative ? dag_nan<Scalar>() : logAbs;
}

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_PIVOTS_H
