// SPDX-License-Identifier: MPL-2.0
#include "direct/split_pairs.h"

namespace dagchol {

template <class Scalar>
SplitPairs<Scalar> splitPairs(const Decomposition<Scalar>& decomposition, const Array<RealOf<Scalar>>& scale) {
  const Pivots<Scalar> pivots = decomposition.pivots();
  for (Index k = 0; k < pivots.count; ++k) {
    if (pivots.startsPair(k) && pivots.diagonal[k] == Scalar(0) && pivots.diagonal[k + 1] == Scalar(0)) return {};
  }
  const bool hermitian = decomposition.problem().form.hermitian;
  const double mild = mostLossInHalves<Scalar>();
  SplitPairs<Scalar> split{{}, decomposition.order(), newStamp()};
  for (Index k = 0; k < pivots.count; ++k) {
    if (!pivots.startsPair(k)) continue;
    PivotPair<Scalar> pair{pivots.diagonal[k], pivots.subdiagonal[k], pivots.diagonal[k + 1]};
    if (magnitude(pair.c) > magnitude(pair.a)) {
      pair = {pair.c, mirror(pair.b, hermitian), pair.a};
      std::swap(split.order[k], split.order[k + 1]);
    }
    const RealOf<Scalar> upper = scale[split.order[k]];
    const RealOf<Scalar> lower = scale[split.order[k + 1]];
    const Scalar multiplier = over(pair.b, pair.a);
    Scalar second = pair.c - times(multiplier, mirror(pair.b, hermitian));
    if (hermitian) second = std::real(second);
    split.pairs.push_back({k, unscaledPivot(pair.a, upper, upper), multiplier * upper / lower,
                           unscaledPivot(second, lower, lower), magnitude(multiplier) <= mild});
    if (!isFinite(split.pairs.back().multiplier) || !isFinite(split.pairs.back().second)) return {};
  }
  return split;
}

#define DAGCHOL_DEFINE(Scalar) \
  template SplitPairs<Scalar> splitPairs(const Decomposition<Scalar>&, const Array<RealOf<Scalar>>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
