// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/growth.h"

namespace dagchol {
namespace {

/// Fewer balance the threads better; more share the buffers of a task.
constexpr Index kNodesPerTask = 64;

}  // namespace

// Each node's share of a row is tested by itself, which needs no sum across threads. The terms of one sign add up to
// A's diagonal less those of the other, so only nodes with a negative pivot need be read.
template <class Scalar>
bool growthIsWithin(const NodalFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth,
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

#define DAGCHOL_DEFINE(Scalar) \
  template bool growthIsWithin(const NodalFactor<Scalar>&, RowSizes<RealOf<Scalar>>, double, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
