// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <type_traits>

namespace dagchol {

template <class Scalar>
using RealOf = decltype(std::real(Scalar()));

template <class Scalar>
inline constexpr bool kIsComplex = !std::is_same_v<Scalar, RealOf<Scalar>>;

template <class Scalar>
using DoubleOf = std::conditional_t<kIsComplex<Scalar>, std::complex<double>, double>;

/// Real numbers in one scalar.
template <class Scalar>
inline constexpr int kParts = kIsComplex<Scalar> ? 2 : 1;

template <class Scalar>
inline constexpr RealOf<Scalar> kEpsilon = std::numeric_limits<RealOf<Scalar>>::epsilon();

/// The entry across the diagonal: the conjugate in a Hermitian matrix, and the same value in a symmetric one.
template <class Scalar>
Scalar mirror(Scalar value, [[maybe_unused]] bool hermitian) {
  if constexpr (kIsComplex<Scalar>) return hermitian ? std::conj(value) : value;
  return value;
}

/// a * b, without the library call that std::complex makes to recover infinities.
template <class Scalar>
Scalar times(Scalar a, Scalar b) {
  if constexpr (kIsComplex<Scalar>) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }
  return a * b;
}

/// a / b, quickly where b is real, as every Hermitian pivot is.
template <class Scalar>
Scalar over(Scalar a, Scalar b) {
  if constexpr (kIsComplex<Scalar>) {
    if (b.imag() == 0) return a / b.real();
  }
  return a / b;
}

template <class Scalar>
bool isFinite(Scalar value) {
  return std::isfinite(std::real(value)) && std::isfinite(std::imag(value));
}

/// |value| to within a factor of sqrt(2), with no square root and no underflow.
template <class Scalar>
RealOf<Scalar> magnitude(Scalar value) {
  if constexpr (kIsComplex<Scalar>) {
    return std::abs(value.real()) + std::abs(value.imag());
  } else {
    return std::abs(value);
  }
}

/// It and its inverse are normal numbers. It is 1 for a value that is not positive and finite.
template <class Real>
Real powerOfTwoBelow(double value) {
  constexpr int kMost = std::numeric_limits<Real>::max_exponent - 3;
  return value > 0 && std::isfinite(value) ? std::ldexp(Real(1), std::clamp(std::ilogb(value), -kMost, kMost)) : 1;
}

/// Reads a scalar whose imaginary part lies `partStride` after its real part.
template <class Scalar, class Stride>
Scalar loadScalar(const RealOf<Scalar>* at, [[maybe_unused]] Stride partStride) {
  if constexpr (kIsComplex<Scalar>) return {at[0], at[partStride]};
  return at[0];
}

template <class Scalar, class Stride>
void storeScalar(Scalar value, RealOf<Scalar>* at, [[maybe_unused]] Stride partStride) {
  at[0] = std::real(value);
  if constexpr (kIsComplex<Scalar>) at[partStride] = value.imag();
}

}  // namespace dagchol

// The engine is compiled for these four scalars.
#define DAGCHOL_INSTANTIATE(Template)           \
  template class Template<float>;               \
  template class Template<double>;              \
  template class Template<std::complex<float>>; \
  template class Template<std::complex<double>>

#define DAGCHOL_FOR_EACH_SCALAR(MACRO) MACRO(float) MACRO(double) MACRO(std::complex<float>) MACRO(std::complex<double>)
