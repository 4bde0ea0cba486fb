// SPDX-License-Identifier: MPL-2.0
#include "solve/condition.h"

#include <algorithm>
#include <utility>

namespace dagchol {

template <class Scalar>
double oneNorm(const MatrixOperator<Scalar>& matrix) {
  const Pattern& pattern = matrix.pattern;
  const Values<Scalar>& values = matrix.values;
  if (matrix.terms) {
    Array<Scalar> product;
    Array<RealOf<Scalar>> unused(matrix.size());
    const auto multiply = [&](Columns<const Scalar> x, Columns<Scalar> result) {
      product.assign(matrix.size(), Scalar(0));
      matrix.subtractProduct(x.data, product.data(), unused.data());
      std::copy(product.begin(), product.end(), result.data);
    };
    return estimateNorm<Scalar>(matrix.size(), matrix.hermitian, multiply);
  }
  Array<double> sums(pattern.size(), 0);
  // Repeated entries are added up before their modulus is taken.
  Array<Scalar> column(pattern.size(), Scalar(0));
  for (Index col = 0; col < pattern.size(); ++col) {
    double own = std::abs(values.diagonal[col]);
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) column[pattern.row[e]] += values.offDiagonal[e];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const double size = std::abs(std::exchange(column[pattern.row[e]], Scalar(0)));
      own += size;
      sums[pattern.row[e]] += size;
    }
    sums[col] += own;
  }
  for (const Entry<Scalar>& entry : matrix.outside) {
    sums[entry.row] += std::abs(entry.value);
    sums[entry.col] += std::abs(entry.value);
  }
  return sums.empty() ? 0 : *std::max_element(sums.begin(), sums.end());
}

template <class Scalar>
double estimateNorm(Index size, bool hermitian, LinearMap<Scalar> map) {
  using Real = RealOf<Scalar>;
  // The search has nearly always ended after two.
  constexpr int kMostRounds = 5;
  Array<Scalar> x(size, Scalar(Real(1) / static_cast<Real>(size)));
  const auto mapAndMeasure = [&] {
    map({x.data(), size, 1}, {x.data(), size, 1});
    double norm = 0;
    for (const Scalar value : x) norm += std::abs(value);
    return norm;
  };

  // Climbs |M x| over the corners of the unit ball. The gradient is M^H sign(M x).
  double estimate = mapAndMeasure();
  for (int round = 0; round < kMostRounds; ++round) {
    // A symmetric matrix's M^H v is the conjugate of M conj(v), and only its moduli are needed.
    for (Scalar& value : x) value = value == Scalar(0) ? Scalar(1) : mirror(value / std::abs(value), !hermitian);
    mapAndMeasure();
    const auto steepest =
        std::max_element(x.begin(), x.end(), [](Scalar a, Scalar b) { return std::abs(a) < std::abs(b); });
    std::fill(x.begin(), x.end(), Scalar(0));
    *steepest = 1;
    const double corner = mapAndMeasure();
    if (!(corner > estimate)) break;
    estimate = corner;
  }

  // An alternating ramp catches the matrices on which the climb stalls.
  double rampNorm = 0;
  for (Index k = 0; k < size; ++k) {
    const Real height = 1 + static_cast<Real>(k) / static_cast<Real>(size);
    x[k] = k % 2 == 0 ? height : -height;
    rampNorm += height;
  }
  return std::max(estimate, mapAndMeasure() / rampNorm);
}

#define DAGCHOL_DEFINE(Scalar)                            \
  template double oneNorm(const MatrixOperator<Scalar>&); \
  template double estimateNorm(Index, bool, LinearMap<Scalar>);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
