// SPDX-License-Identifier: MPL-2.0
#include "rank/stability.h"

namespace dagchol {

template <class Scalar>
bool isDefinite(const Scalar* pivots, Index count, Form form, const Executor& executor) {
  const Index negative = executor.countWhere(count, [&](Index k) { return std::real(pivots[k]) < 0; });
  return form.hermitian && (negative == 0 || negative == count);
}

template <class Scalar>
Index firstNonFinite(const Pattern& pattern, const Values<Scalar>& values) {
  const auto finite = [](const Array<Scalar>& numbers) {
    int all = 1;
    for (const Scalar value : numbers) all &= magnitude(value) <= std::numeric_limits<RealOf<Scalar>>::max();
    return all != 0;
  };
  if (finite(values.diagonal) && finite(values.offDiagonal)) return kNone;
  for (Index col = 0; col < pattern.size(); ++col) {
    const auto first = values.offDiagonal.begin();
    if (!isFinite(values.diagonal[col]) ||
        !std::all_of(first + pattern.start[col], first + pattern.start[col + 1], isFinite<Scalar>)) {
      return col;
    }
  }
  return kNone;
}

template <class Scalar>
bool isPlainlyUnstable(const Pattern& pattern, const Values<Scalar>& values, RowSizes<RealOf<Scalar>> sizes,
                       const Array<Index>& order) {
  const Array<Index> position = inversePermutation(order);
  const double growth = mostGrowth<Scalar>();
  Array<char> updated(order.size(), 0);
  Array<char> tooSmall(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) tooSmall[k] = values.diagonal[order[k]] == Scalar(0);
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const auto [earlier, later] = std::minmax(position[col], position[pattern.row[e]]);
      const double entry = std::abs(values.offDiagonal[e]);
      updated[later] = 1;
      if (entry / magnitude(values.diagonal[order[earlier]]) * entry > growth * sizes[order[later]])
        tooSmall[earlier] = 1;
    }
  }
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (tooSmall[k] && !updated[k]) return true;
  }
  return false;
}

#define DAGCHOL_DEFINE(Scalar)                                           \
  template bool isDefinite(const Scalar*, Index, Form, const Executor&); \
  template Index firstNonFinite(const Pattern&, const Values<Scalar>&);  \
  template bool isPlainlyUnstable(const Pattern&, const Values<Scalar>&, RowSizes<RealOf<Scalar>>, const Array<Index>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
