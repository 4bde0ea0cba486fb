// SPDX-License-Identifier: MPL-2.0
#include "distributed/factor_check.h"

#include <algorithm>
#include <random>

namespace dagchol::distributed {
namespace {

/// The probe starts with about 1 along every direction. This is what may be left, and so the chance that a direction
/// which does not contract goes unseen.
constexpr double kVanished = 1e-5;
/// Every step but the first, which starts from all directions at once, must shrink it by this factor.
constexpr double kContraction = 0.3;
/// An unrefined solve may lose this share of the digits. More would leave the determinant too inaccurate.
constexpr double kDigitsAtRisk = 0.45;
/// In single precision that would refuse the growth of an ordinary small matrix.
constexpr double kGrowthAlwaysAllowed = 1e4;

}  // namespace

template <class Scalar>
Fitness checkFactor(const System<Scalar>& system) {
  using Real = RealOf<Scalar>;
  const Index size = system.pattern.size();
  Array<Scalar> error(size);
  Array<Scalar> image(size);
  Array<Real> moduli(size);
  const auto multiply = [&] {
    std::fill(image.begin(), image.end(), Scalar(0));
    std::fill(moduli.begin(), moduli.end(), Real(0));
    system.subtractProduct(error.data(), image.data(), moduli.data());
  };
  const auto largestRow = [&](const auto& rows) {
    double most = 0;
    for (Index k = 0; k < size; ++k) {
      const double row = system.scaleOf(k) * magnitude(rows[k]);
      most = std::isnan(row) ? HUGE_VAL : std::max(most, row);
    }
    return most;
  };
  std::mt19937 random;
  for (Index k = 0; k < size; ++k)
    error[k] = static_cast<Real>(system.scaleOf(k) * (static_cast<double>(random()) / 0x1p30 - 2));
  multiply();
  const double growth = std::max(kGrowthAlwaysAllowed, std::pow(kEpsilon<Scalar>, -kDigitsAtRisk));
  const double allowed = largestRow(moduli) * kEpsilon<Scalar> * growth;

  for (double previous = HUGE_VAL;;) {
    system.solve({image.data(), size, 1}, {image.data(), size, 1});
    double squares = 0;
    for (Index k = 0; k < size; ++k) {
      error[k] += image[k];
      squares += std::pow(magnitude(error[k]) / system.scaleOf(k), 2);
    }
    // A times the error is the residual.
    multiply();
    if (previous == HUGE_VAL && !(largestRow(image) <= allowed)) return Fitness::Unstable;
    const double left = std::sqrt(squares);
    if (left <= kVanished) return Fitness::Sound;
    if (!(left < kContraction * previous)) return Fitness::Singular;
    previous = left;
  }
}

#define DAGCHOL_DEFINE(Scalar) template Fitness checkFactor(const System<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol::distributed
