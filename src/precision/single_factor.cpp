// SPDX-License-Identifier: MPL-2.0
#include "precision/single_factor.h"

#include <random>

namespace dagchol {
namespace {

/// A step of refinement must reduce the error to this share. With a larger one, a few solves would cost what the
/// factorization has saved.
constexpr double kSlowestContraction = 0.02;
/// The first step leaves mostly the error that is slowest to go, and the second measures it.
constexpr int kTrialSteps = 2;
constexpr Index kRowsPerConversion = 8192;
/// A row whose scale is beyond this, or its inverse, has entries outside the range of single precision.
constexpr double kLargestScale = 0x1p64;

bool isInRange(double scale) { return scale <= kLargestScale && scale >= 1 / kLargestScale; }

double powerOfTwoBelow(double value) { return std::ldexp(1.0, std::clamp(std::ilogb(value), -1000, 1000)); }

}  // namespace

template <class Scalar>
void SingleFactor<Scalar>::follow(const Factorizer<Scalar>& matrix) {
  factorizer.sharedPattern = matrix.sharedPattern;
  factorizer.constraints = matrix.constraints;
}

template <class Scalar>
void SingleFactor<Scalar>::convert(const Values<Scalar>& values, const Executor& executor) {
  const Pattern& pattern = factorizer.pattern();
  Values<Single>& rounded = factorizer.values;
  rounded.diagonal.resize(pattern.size());
  rounded.offDiagonal.resize(pattern.entries());
  executor.forRanges(pattern.size(), kRowsPerConversion, [&](Index first, Index end) {
    const auto scaled = [&](Scalar value, Index row, Index col) {
      return static_cast<Single>(value * static_cast<RealOf<Scalar>>(scale[col]) *
                                 static_cast<RealOf<Scalar>>(scale[row]));
    };
    for (Index col = first; col < end; ++col) {
      rounded.diagonal[col] = scaled(values.diagonal[col], col, col);
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e)
        rounded.offDiagonal[e] = scaled(values.offDiagonal[e], pattern.row[e], col);
    }
  });
}

template <class Scalar>
bool SingleFactor<Scalar>::factorize(const Values<Scalar>& values, const Settings& settings) {
  const Pattern& pattern = factorizer.pattern();
  const auto executor = factorizer.executorFor(factorizer.plan ? factorizer.plan->seconds() : 0, settings);
  Equilibration<Scalar> balance;
  balance.scale = std::move(scale);
  if (!balance.byDiagonal(pattern, values, *executor)) balance.byAllEntries(pattern, values);
  scale = std::move(balance.scale);
  std::transform(scale.begin(), scale.end(), scale.begin(), powerOfTwoBelow);
  if (!std::all_of(scale.begin(), scale.end(), isInRange)) return false;
  convert(values, *executor);

  // Only double precision can tell a rank.
  Settings exact = settings;
  exact.allowSingular = false;
  return !factorizer.factorize(exact).failed() && factorizer.findings.doubtfulPivots == 0 &&
         refinementConverges(values, settings);
}

// Refines a random vector towards the solution of A x = 0.
template <class Scalar>
bool SingleFactor<Scalar>::refinementConverges(const Values<Scalar>& values, const Settings& settings) const {
  const Index size = factorizer.pattern().size();
  SolveMemory<Single> memory;
  const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) { substitute(b, x, settings, memory); };
  const auto scaleOf = [&](Index unknown) { return scale[unknown]; };
  const System<Scalar> system{factorizer.pattern(), values, factorizer.form.hermitian, solve, scaleOf};
  Array<Scalar> error(size);
  Array<Scalar> correction(size);
  Array<RealOf<Scalar>> bound(size);
  std::minstd_rand random;
  for (Index k = 0; k < size; ++k)
    error[k] = static_cast<RealOf<Scalar>>(scale[k] * (static_cast<double>(random()) / std::minstd_rand::max() - 0.5));
  double before = 0;
  double after = 0;
  for (int step = 0; step < kTrialSteps; ++step) {
    std::fill(correction.begin(), correction.end(), Scalar(0));
    system.subtractProduct(error.data(), correction.data(), bound.data());
    solve({correction.data(), size, 1}, {correction.data(), size, 1});
    before = std::exchange(after, 0);
    for (Index k = 0; k < size; ++k)
      after += std::norm((error[k] += correction[k]) / static_cast<RealOf<Scalar>>(scale[k]));
  }
  return after <= kSlowestContraction * kSlowestContraction * before;
}

template <class Scalar>
void SingleFactor<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings,
                                      SolveMemory<Single>& memory) const {
  using Real = RealOf<Scalar>;
  const Offset size = factorizer.pattern().size();
  const Columns<Single> rounded{memory.refinement.reserve(size * b.count), size, b.count};
  std::array<Real, Vectors<Scalar>::kMostWidth> unit{};
  for (Offset r = 0; r < b.count; ++r) {
    double largest = 0;
    for (Offset k = 0; k < size; ++k) largest = std::max(largest, magnitude(b.column(r)[k]) * scale[k]);
    unit[r] = static_cast<Real>(largest > 0 ? powerOfTwoBelow(largest) : 1);
    const Real inverse = 1 / unit[r];
    for (Offset k = 0; k < size; ++k)
      rounded.column(r)[k] = static_cast<Single>(b.column(r)[k] * static_cast<Real>(scale[k]) * inverse);
  }
  Solver<Single>(factorizer, settings, memory).substitute({rounded.data, size, b.count}, rounded);
  for (Offset r = 0; r < b.count; ++r) {
    for (Offset k = 0; k < size; ++k)
      x.column(r)[k] = Scalar(rounded.column(r)[k]) * unit[r] * static_cast<Real>(scale[k]);
  }
}

template <class Scalar>
void SingleFactor<Scalar>::writePivots(Scalar* diagonal, Scalar* subdiagonal) const {
  const Plan<Single>& plan = *factorizer.plan;
  const Array<Single>& pivots = plan.columns ? plan.columns->pivots : plan.nodal->diagonal.pivots;
  for (Index k = 0; k < sizeOf(pivots); ++k) {
    diagonal[k] = pivots[k];
    subdiagonal[k] = factorizer.isPivoted() ? plan.nodal->diagonal.subdiagonal[k] : Single(0);
  }
}

DAGCHOL_INSTANTIATE(SingleFactor);

}  // namespace dagchol
