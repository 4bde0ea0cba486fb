// SPDX-License-Identifier: MPL-2.0
#include "factor/stability.h"

namespace dagchol {
namespace {

/// Fewer balance the threads better; more share the buffers of a task.
constexpr Index kNodesPerTask = 64;

}  // namespace

template <class Scalar>
bool isDefinite(const Array<Scalar>& pivots, Index count, Form form, const Executor& executor) {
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

// Each node's share of a row is tested by itself, which needs no sum across threads. The terms of one sign add up to
// A's diagonal less those of the other, so only nodes with a negative pivot need be read.
template <class Scalar>
bool isStable(const NodalFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth,
              const Executor& executor) {
  using Real = RealOf<Scalar>;
  const Array<Index>& order = factor.order();
  std::atomic<bool> stable{true};
  executor.forRanges(factor.symbolic.tree.nodes(), kNodesPerTask, [&](Index firstNode, Index endNode) {
    Array<Real> sums;
    Array<Real> weights;
    for (Index node = firstNode; node < endNode && stable; ++node) {
      const NodalMatrix<Scalar> matrix = factor.matrix(node);
      const NodeShape& shape = matrix.shape;
      const Scalar* const end = matrix.pivots + matrix.eliminated;
      const Scalar* const pivots = matrix.pivots;
      if (factor.form.hermitian && std::none_of(pivots, end, [](Scalar d) { return std::real(d) < 0; })) continue;
      weights.resize(matrix.eliminated);
      std::transform(pivots, end, weights.begin(), magnitude<Scalar>);
      sums.assign(shape.padded(shape.rows()), 0);
      for (Index panel = 0; panel < matrix.eliminatedPanels(); ++panel) {
        const Index first = shape.panelStart(panel);
        forEachLowerPart(matrix.panel(panel), [&](const Block<Scalar>& part, Index row) {
          factor.kernels.addRowSquares(sums.data() + first + row, part, weights.data() + first);
        });
      }
      bool within = true;
      const auto test = [&](Index row, Index position) { within &= sums[row] <= growth * sizes[order[position]]; };
      for (Index k = 0; k < shape.own; ++k) test(k, factor.first(node) + k);
      for (Index k = 0; k < shape.below; ++k) test(shape.firstBelow() + k, factor.rows(node)[k]);
      if (!within) stable = false;
    }
  });
  return stable;
}

template <class Scalar>
bool isStable(const ColumnFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth) {
  const ColumnStructure& structure = factor.structure;
  Array<double> sums(structure.size(), 0);
  for (Index col = 0; col < structure.size(); ++col) {
    const double weight = magnitude(factor.pivots[col]);
    // A subnormal pivot has lost digits that scaling would have kept.
    if (weight < std::numeric_limits<RealOf<Scalar>>::min()) return false;
    if (!(sums[col] + weight <= growth * sizes[structure.order[col]])) return false;
    for (Offset p = structure.start[col]; p < structure.start[col + 1]; ++p) {
      const double entry = magnitude(factor.lower[p]);
      sums[structure.row[p]] += weight * entry * entry;
    }
  }
  return true;
}

#define DAGCHOL_DEFINE(Scalar)                                                                           \
  template bool isDefinite(const Array<Scalar>&, Index, Form, const Executor&);                          \
  template Index firstNonFinite(const Pattern&, const Values<Scalar>&);                                  \
  template bool isPlainlyUnstable(const Pattern&, const Values<Scalar>&, RowSizes<RealOf<Scalar>>,       \
                                  const Array<Index>&);                                                  \
  template bool isStable(const NodalFactor<Scalar>&, RowSizes<RealOf<Scalar>>, double, const Executor&); \
  template bool isStable(const ColumnFactor<Scalar>&, RowSizes<RealOf<Scalar>>, double);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
