// SPDX-License-Identifier: MPL-2.0
#include "queries/hidden_growth.h"

#include <random>

namespace dagchol {
namespace {

/// Two equilibrations are alike if no row's scale differs by more than this factor.
constexpr double kAlikeScales = 4;
/// The error may be that of a single cancellation, which one load in some thousands gets through by luck.
constexpr int kProbes = 2;

}  // namespace

template <class Scalar>
double hiddenError(const DirectFactor<Scalar>& factor, const MatrixOperator<Scalar>& matrix, const Job& job) {
  using Real = RealOf<Scalar>;
  const Index size = matrix.size();
  Equilibration<Scalar> callers;
  callers.fromCallersUnits(matrix.pattern, matrix.values);
  bool alike = true;
  for (Index k = 0; k < size && alike; ++k)
    alike = callers.scale[k] <= kAlikeScales * factor.scaleOf(k, matrix.values.diagonal[k]);
  if (alike) return 0;

  // By halves, which with Schur variables solves the interior.
  const Array<Index>& schur = factor.problem().constraints->schur;
  const auto solve = [&](Array<Scalar> vector) {
    const Columns<Scalar> x{vector.data(), size, 1};
    factor.solveHalf(Sweeps::Forward, {x.data, size, 1}, x, job);
    std::fill(vector.end() - sizeOf(schur), vector.end(), Scalar(0));
    factor.solveHalf(Sweeps::Backward, {x.data, size, 1}, x, job);
    return vector;
  };
  std::minstd_rand random;
  Array<Scalar> b(size);
  Array<Scalar> residual(size);
  Array<Real> bound(size);
  double worst = 0;
  for (int probe = 0; probe < kProbes; ++probe) {
    for (Scalar& value : b) value = static_cast<Real>(static_cast<double>(random()) / std::minstd_rand::max() - 0.5);
    const Array<Scalar> x = solve(b);
    matrix.findResidual(b.data(), x.data(), residual.data(), bound.data());
    for (const Index variable : schur) residual[variable] = 0;
    const Array<Scalar> correction = solve(residual);

    double backward = 0;
    double change = 0;
    double length = 0;
    for (Index k = 0; k < size; ++k) {
      if (!isFinite(correction[k])) return HUGE_VAL;
      backward = std::max<double>(backward, magnitude(residual[k]) / bound[k]);
      change = std::max<double>(change, magnitude(correction[k]));
      length = std::max<double>(length, magnitude(x[k]));
    }
    // With a small backward error, the change is due to the condition of A, which no factor can help.
    if (change > 0) worst = std::max(worst, std::min(backward, change / length));
  }
  return worst;
}

#define DAGCHOL_DEFINE(Scalar) \
  template double hiddenError(const DirectFactor<Scalar>&, const MatrixOperator<Scalar>&, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
