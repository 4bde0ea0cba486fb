// SPDX-License-Identifier: MPL-2.0
#include "solve/condition.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <utility>

namespace dagchol {
namespace {

/// So many searches go on together. They cost little more than one, and seldom all stall on a low corner.
constexpr Index kClimbers = 4;
/// They have nearly always ended after two.
constexpr int kMostRounds = 5;
/// Up to this order it is no dearer to map every corner.
constexpr Index kOrderOfExactNorm = kClimbers * kMostRounds;

/// Vectors of norm 1: a constant one, one that alternates, and others with random signs.
template <class Scalar>
void writeStarts(Columns<Scalar> x) {
  const auto height = 1 / static_cast<RealOf<Scalar>>(x.stride);
  std::mt19937 random;
  for (Offset r = 0; r < x.count; ++r) {
    for (Offset k = 0; k < x.stride; ++k)
      x.column(r)[k] = (r < 2 ? r * k : static_cast<Offset>(random())) % 2 == 0 ? height : -height;
  }
}

/// Replaces a gradient by the unit vector of its largest entry, among those that no search has had.
template <class Scalar>
void moveToSteepestCorner(Scalar* x, Array<char>& isVisited) {
  Index steepest = kNone;
  for (Index k = 0; k < sizeOf(isVisited); ++k) {
    if (!isVisited[k] && (steepest == kNone || std::abs(x[k]) > std::abs(x[steepest]))) steepest = k;
  }
  std::fill_n(x, isVisited.size(), Scalar(0));
  x[steepest] = 1;
  isVisited[steepest] = 1;
}

}  // namespace

template <class Scalar>
double oneNorm(const MatrixOperator<Scalar>& matrix) {
  const Pattern& pattern = matrix.pattern;
  const Values<Scalar>& values = matrix.values;
  if (matrix.terms) {
    Array<Scalar> product;
    Array<RealOf<Scalar>> unused(matrix.size());
    const auto multiply = [&](Columns<const Scalar> x, Columns<Scalar> result) {
      for (Offset r = 0; r < x.count; ++r) {
        product.assign(matrix.size(), Scalar(0));
        matrix.subtractProduct(x.column(r), product.data(), unused.data());
        std::copy(product.begin(), product.end(), result.column(r));
      }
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
  const bool takesAll = size <= kOrderOfExactNorm;
  Array<Scalar> memory(Offset{size} * (takesAll ? size : kClimbers));
  const Columns<Scalar> x{memory.data(), size, takesAll ? size : kClimbers};
  const auto mapAndMeasure = [&] {
    map({x.data, size, x.count}, x);
    double most = 0;
    for (Offset r = 0; r < x.count; ++r) {
      const double norm = std::accumulate(x.column(r), x.column(r) + size, 0.0,
                                          [](double sum, Scalar value) { return sum + std::abs(value); });
      most = std::isnan(norm) ? HUGE_VAL : std::max(most, norm);
    }
    return most;
  };
  if (takesAll) {
    for (Index k = 0; k < size; ++k) x.column(k)[k] = 1;
    return mapAndMeasure();
  }

  // Climbs |M x| over the corners of the unit ball. The gradient is M^H sign(M x).
  writeStarts(x);
  double estimate = mapAndMeasure();
  Array<char> isVisited(size, 0);
  for (int round = 0; round < kMostRounds; ++round) {
    // A symmetric matrix's M^H v is the conjugate of M conj(v), and only its moduli are needed.
    for (Scalar& value : memory) value = value == Scalar(0) ? Scalar(1) : mirror(value / std::abs(value), !hermitian);
    mapAndMeasure();
    for (Offset r = 0; r < x.count; ++r) moveToSteepestCorner(x.column(r), isVisited);
    const double corner = mapAndMeasure();
    if (!(corner > estimate)) break;
    estimate = corner;
  }
  return estimate;
}

#define DAGCHOL_DEFINE(Scalar)                            \
  template double oneNorm(const MatrixOperator<Scalar>&); \
  template double estimateNorm(Index, bool, LinearMap<Scalar>);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
