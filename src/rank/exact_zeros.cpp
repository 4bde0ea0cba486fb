// SPDX-License-Identifier: MPL-2.0
#include "rank/exact_zeros.h"

#include "rank/simplicial_trial.h"

namespace dagchol {
namespace {

/// Each test of a pivot costs about a solve, so only the first few get one.
constexpr Index kMostTested = 8;
/// A number whose last digits, this share of all, are zeros is unlikely to have been rounded.
constexpr double kUnusedDigits = 0.4;
/// SimplicialLDLT is tried on a factor of at most so many flops. One that has more, and no rounding error, is rare.
constexpr double kMostFlopsOfTrial = 1e8;

template <class Scalar>
bool isShort(Scalar value) {
  const auto digits = static_cast<int>((1 - kUnusedDigits) * std::numeric_limits<RealOf<Scalar>>::digits);
  const auto fits = [=](double part) {
    int exponent = 0;
    const double shifted = std::ldexp(std::frexp(part, &exponent), digits);
    return shifted == std::trunc(shifted);
  };
  return fits(std::real(value)) && fits(std::imag(value));
}

template <class Scalar>
Array<char> rowsWithEntries(const Pattern& pattern, const Values<Scalar>& values) {
  Array<char> filled(pattern.size(), 0);
  for (Index col = 0; col < pattern.size(); ++col) {
    filled[col] |= values.diagonal[col] != Scalar(0);
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      if (values.offDiagonal[e] != Scalar(0)) filled[col] = filled[pattern.row[e]] = 1;
    }
  }
  return filled;
}

/// Whether z = (L')^-1 e_k is a null vector to the last bit, and the multipliers among its unknowns are short. L^-1
/// times ones shows the latter.
template <class Scalar>
bool isExact(const Decomposition<Scalar>& factor, const Values<Scalar>& values, Index position,
             const Executor& executor) {
  const Problem& problem = factor.problem();
  const Array<Index>& order = factor.pivotOrder();
  RawBuffer memory;
  const Vectors<Scalar> y = factor.vectorsFor(1, memory);
  factor.clear(y, nullptr);
  y.set(position, 0, 1);
  factor.backward(y, nullptr, executor);
  Array<Scalar> z(problem.size());
  for (Index k = 0; k < problem.size(); ++k) z[order[k]] = y.get(k, 0);
  Array<Scalar> product(problem.size());
  Array<RealOf<Scalar>> unused(problem.size());
  MatrixOperator<Scalar>{*problem.pattern, values, problem.form.hermitian}.subtractProduct(z.data(), product.data(),
                                                                                           unused.data());

  factor.clear(y, nullptr);
  for (Index k = 0; k <= position; ++k) y.set(k, 0, Scalar(z[order[k]] == Scalar(0) ? 0 : 1));
  factor.forward(y, nullptr, executor);
  for (Index k = 0; k < problem.interior(); ++k) {
    if (product[order[k]] != Scalar(0) || (z[order[k]] != Scalar(0) && !isShort(y.get(k, 0)))) return false;
  }
  return true;
}

/// Whether SimplicialLDLT meets a zero pivot too. True where that is not tried.
template <class Scalar>
bool simplicialFails(const Decomposition<Scalar>& factor, const Values<Scalar>& values) {
  const Problem& problem = factor.problem();
  // With these it would not factorize the same matrix.
  if (!problem.form.hermitian || !problem.constraints->schur.empty()) return true;
  if (factor.layout.predicted.flops > kMostFlopsOfTrial) return true;
  return !simplicialSucceeds<Scalar>({*problem.pattern, values, true});
}

}  // namespace

template <class Scalar>
Index findInevitableZero(const Decomposition<Scalar>& factor, const Values<Scalar>& values,
                         const Array<Index>& positions, const Executor& executor) {
  const auto isZero = [](Scalar value) { return value == Scalar(0); };
  if (std::all_of(values.diagonal.begin(), values.diagonal.end(), isZero)) return positions.front();
  const Array<char> filled = rowsWithEntries(*factor.problem().pattern, values);
  Index exact = kNone;
  for (Index k = 0; k < sizeOf(positions); ++k) {
    const Index position = positions[k];
    const Index unknown = factor.pivotOrder()[position];
    if (!filled[unknown]) return position;
    if (exact == kNone && k < kMostTested && isExact(factor, values, position, executor)) exact = position;
  }
  return exact != kNone && simplicialFails(factor, values) ? exact : kNone;
}

#define DAGCHOL_DEFINE(Scalar)                                                                                \
  template Index findInevitableZero(const Decomposition<Scalar>&, const Values<Scalar>&, const Array<Index>&, \
                                    const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
