// SPDX-License-Identifier: MPL-2.0
#include "engine/shown_order.h"

namespace dagchol {
namespace {

/// A multiplier costs the half solves as many digits as it has. They take one up to this power of the rounding unit.
constexpr double kMildExponent = -0.42;

}  // namespace

template <class Scalar>
ShownOrder<Scalar>::ShownOrder(const Factorizer<Scalar>& factorizer, const Settings& settings) {
  if (factorizer.findings.twoByTwoPivots == 0 || settings.pivoting != Eigen::DagPivoting::Auto) return;
  if (!factorizer.constraints.schur.empty()) return;
  const Diagonal<Scalar>& diagonal = factorizer.plan->nodal->diagonal;
  const Index size = factorizer.pattern().size();
  for (Index k = 0; k < size; ++k) {
    if (diagonal.startsPair(k) && diagonal.pivots[k] == Scalar(0) && diagonal.pivots[k + 1] == Scalar(0)) return;
  }
  const bool hermitian = factorizer.form.hermitian;
  const double mild = std::pow(kEpsilon<Scalar>, kMildExponent);
  m_order = factorizer.plan->order();
  pairs.reserve(factorizer.findings.twoByTwoPivots);
  for (Index k = 0; k < size; ++k) {
    if (!diagonal.startsPair(k)) continue;
    PivotPair<Scalar> pair{diagonal.pivots[k], diagonal.subdiagonal[k], diagonal.pivots[k + 1]};
    if (magnitude(pair.c) > magnitude(pair.a)) {
      pair = {pair.c, mirror(pair.b, hermitian), pair.a};
      std::swap(m_order[k], m_order[k + 1]);
    }
    const RealOf<Scalar> upper = factorizer.scale()[m_order[k]];
    const RealOf<Scalar> lower = factorizer.scale()[m_order[k + 1]];
    const Scalar multiplier = over(pair.b, pair.a);
    Scalar second = pair.c - times(multiplier, mirror(pair.b, hermitian));
    if (hermitian) second = std::real(second);
    pairs.push_back({k, unscaledPivot(pair.a, upper, upper), multiplier * upper / lower,
                     unscaledPivot(second, lower, lower), magnitude(multiplier) <= mild});
    if (!isFinite(pairs.back().multiplier) || !isFinite(pairs.back().second)) {
      *this = ShownOrder();
      return;
    }
  }
}

DAGCHOL_INSTANTIATE(ShownOrder);

}  // namespace dagchol
