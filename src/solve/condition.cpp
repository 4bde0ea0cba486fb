// SPDX-License-Identifier: MPL-2.0
#include "solve/condition.h"

#include <algorithm>
#include <utility>

namespace dagchol {

template <class Scalar>
double oneNorm(const System<Scalar>& system) {
  const Pattern& pattern = system.pattern;
  const Values<Scalar>& values = system.values;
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
  for (const Entry<Scalar>& entry : system.extra) {
    sums[entry.row] += std::abs(entry.value);
    sums[entry.col] += std::abs(entry.value);
  }
  return sums.empty() ? 0 : *std::max_element(sums.begin(), sums.end());
}

template <class Scalar>
double estimateInverseNorm(const System<Scalar>& system) {
  using Real = RealOf<Scalar>;
  // The search has nearly always ended after two.
  constexpr int kMostRounds = 5;
  const Index size = system.pattern.size();
  Array<Scalar> x(size, Scalar(Real(1) / static_cast<Real>(size)));
  const auto solveAndMeasure = [&] {
    system.solve({x.data(), size, 1}, {x.data(), size, 1});
    double norm = 0;
    for (const Scalar value : x) norm += std::abs(value);
    return norm;
  };

  // Climbs |A^-1 x| over the corners of the unit ball. The gradient is A^-H sign(A^-1 x).
  double estimate = solveAndMeasure();
  for (int round = 0; round < kMostRounds; ++round) {
    // A symmetric matrix's A^-H v is the conjugate of A^-1 conj(v), and only its moduli are needed.
    for (Scalar& value : x) value = value == Scalar(0) ? Scalar(1) : mirror(value / std::abs(value), !system.hermitian);
    solveAndMeasure();
    const auto steepest =
        std::max_element(x.begin(), x.end(), [](Scalar a, Scalar b) { return std::abs(a) < std::abs(b); });
    std::fill(x.begin(), x.end(), Scalar(0));
    *steepest = 1;
    const double corner = solveAndMeasure();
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
  return std::max(estimate, solveAndMeasure() / rampNorm);
}

#define DAGCHOL_DEFINE(Scalar)                    \
  template double oneNorm(const System<Scalar>&); \
  template double estimateInverseNorm(const System<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
