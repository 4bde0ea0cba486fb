// SPDX-License-Identifier: MPL-2.0
#include "precision/scaled_copy.h"

#include <array>

#include "kernels/block.h"
#include "scaling/equilibration.h"

namespace dagchol {
namespace {

constexpr Index kRowsPerConversion = 8192;

/// A row whose scale is outside this range has entries outside that of the type.
template <class Real>
bool isInRange(double scale) {
  const double largest = std::sqrt(double{std::numeric_limits<Real>::max()});
  return scale <= largest && scale >= 1 / largest;
}

}  // namespace

template <class Scalar, class Work>
bool ScaledCopy<Scalar, Work>::make(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor) {
  Equilibration<Scalar> balance;
  balance.scale = std::move(scale);
  if (!balance.byDiagonal(pattern, original, executor)) balance.byAllEntries(pattern, original);
  scale = std::move(balance.scale);
  if (!std::all_of(scale.begin(), scale.end(), isInRange<RealOf<Work>>)) return false;
  std::transform(scale.begin(), scale.end(), scale.begin(), powerOfTwoBelow<double>);
  round(pattern, original, executor);
  return true;
}

template <class Scalar, class Work>
void ScaledCopy<Scalar, Work>::round(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor) {
  values.diagonal.resizeUnset(pattern.size());
  values.offDiagonal.resizeUnset(pattern.entries());
  executor.forRanges(pattern.size(), kRowsPerConversion, [&](Index first, Index end) {
    const auto scaled = [&](Scalar value, Index row, Index col) {
      return static_cast<Work>(value * static_cast<RealOf<Scalar>>(scale[col]) *
                               static_cast<RealOf<Scalar>>(scale[row]));
    };
    for (Index col = first; col < end; ++col) {
      values.diagonal[col] = scaled(original.diagonal[col], col, col);
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e)
        values.offDiagonal[e] = scaled(original.offDiagonal[e], pattern.row[e], col);
    }
  });
}

template <class Scalar, class Work>
void ScaledCopy<Scalar, Work>::solveThrough(Columns<const Scalar> b, Columns<Scalar> x, RawBuffer& memory,
                                            FunctionRef<void(Columns<Work>)> solve) const {
  using Real = RealOf<Scalar>;
  const Offset size = sizeOf(scale);
  const double* const factors = scale.data();
  const Columns<Work> rounded{memory.reserveFor<Work>(size * b.count), size, b.count};
  // Each column is brought to the size 1, the middle of the range of single precision.
  std::array<Real, Vectors<Scalar>::kMostWidth> unit{};
  for (Offset r = 0; r < b.count; ++r) {
    double largest = 0;
    for (Offset k = 0; k < size; ++k) largest = std::max(largest, magnitude(b.column(r)[k]) * factors[k]);
    unit[r] = powerOfTwoBelow<Real>(largest);
    const Real inverse = 1 / unit[r];
    for (Offset k = 0; k < size; ++k)
      rounded.column(r)[k] = static_cast<Work>(b.column(r)[k] * static_cast<Real>(factors[k]) * inverse);
  }
  solve(rounded);
  for (Offset r = 0; r < b.count; ++r) {
    for (Offset k = 0; k < size; ++k)
      x.column(r)[k] = Scalar(rounded.column(r)[k]) * unit[r] * static_cast<Real>(factors[k]);
  }
}

template struct ScaledCopy<float, float>;
template struct ScaledCopy<double, float>;
template struct ScaledCopy<double, double>;
template struct ScaledCopy<std::complex<float>, std::complex<float>>;
template struct ScaledCopy<std::complex<double>, std::complex<float>>;
template struct ScaledCopy<std::complex<double>, std::complex<double>>;

}  // namespace dagchol
