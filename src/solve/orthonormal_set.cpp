// SPDX-License-Identifier: MPL-2.0
#include "solve/orthonormal_set.h"

#include <algorithm>

namespace dagchol {
namespace {

/// A projection is repeated while it leaves less than this share of a vector. Units of very different sizes can make
/// that happen several times.
constexpr double kLittleCancellation = 0.7;
constexpr int kMostProjections = 8;

/// Returns the length that it had.
template <class Scalar>
double normalize(Scalar* vector, Index size) {
  double largest = 0;
  for (Index k = 0; k < size; ++k) largest = std::max<double>(largest, magnitude(vector[k]));
  long double sum = 0;
  for (Index k = 0; k < size; ++k) {
    if (vector[k] != Scalar(0)) sum += std::norm(DoubleOf<Scalar>(vector[k]) / largest);
  }
  const double length = largest * std::sqrt(static_cast<double>(sum));
  for (Index k = 0; k < size; ++k) vector[k] /= static_cast<RealOf<Scalar>>(length);
  return length;
}

}  // namespace

template <class Scalar>
void OrthonormalSet<Scalar>::orthonormalizeAndInclude(Scalar* vector) {
  normalize(vector, m_size);
  for (int round = 0; round < kMostProjections; ++round) {
    removeFrom(vector, false);
    if (normalize(vector, m_size) > kLittleCancellation) break;
  }
  include(vector);
}

template <class Scalar>
void OrthonormalSet<Scalar>::include(const Scalar* vector) {
  const auto count = std::count_if(vector, vector + m_size, [](Scalar value) { return value != Scalar(0); });
  Vector& added = m_vectors.emplace_back();
  added.rows.reserve(count);
  added.values.reserve(count);
  for (Index k = 0; k < m_size; ++k) {
    if (vector[k] != Scalar(0)) added.rows.push_back(k), added.values.push_back(vector[k]);
  }
}

template <class Scalar>
void OrthonormalSet<Scalar>::removeFrom(Scalar* x, bool conjugate) const {
  for (const auto& [rows, values] : m_vectors) {
    DoubleOf<Scalar> sum = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) sum += times(mirror(values[k], !conjugate), x[rows[k]]);
    const auto share = static_cast<Scalar>(sum);
    if (share == Scalar(0)) continue;
    for (std::size_t k = 0; k < rows.size(); ++k) x[rows[k]] -= times(mirror(values[k], conjugate), share);
  }
}

DAGCHOL_INSTANTIATE(OrthonormalSet);

}  // namespace dagchol
