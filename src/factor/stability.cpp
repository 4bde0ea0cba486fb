// SPDX-License-Identifier: MPL-2.0
#include "factor/stability.h"

namespace dagchol {
namespace {

/// Fewer balance the threads better; more share the buffers of a task.
constexpr Index kNodesPerTask = 64;

/// What each row of |L||D||L'| may reach, by position.
template <class Scalar>
std::vector<double> rowLimits(const Pattern& pattern, const Values<Scalar>& values, const std::vector<Index>& order,
                              double growth) {
  std::vector<RealOf<Scalar>> largest(pattern.size());
  std::transform(values.diagonal.begin(), values.diagonal.end(), largest.begin(), magnitude<Scalar>);
  for (Index col = 0; col < pattern.size(); ++col) {
    RealOf<Scalar> own = largest[col];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      own = std::max(own, magnitude(values.offDiagonal[e]));
      largest[pattern.row[e]] = std::max(largest[pattern.row[e]], magnitude(values.offDiagonal[e]));
    }
    largest[col] = own;
  }
  std::vector<double> limits(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) limits[k] = growth * largest[order[k]];
  return limits;
}

}  // namespace

template <class Scalar>
bool isDefinite(const std::vector<Scalar>& pivots, Index count, Form form) {
  Index negative = 0;
  for (Index k = 0; k < count; ++k) negative += std::real(pivots[k]) < 0;
  return form.hermitian && (negative == 0 || negative == count);
}

template <class Scalar>
bool isPlainlyUnstable(const Pattern& pattern, const Values<Scalar>& values, const std::vector<Index>& order) {
  const std::vector<Index> position = inversePermutation(order);
  const std::vector<double> limits = rowLimits(pattern, values, order, mostGrowth<Scalar>());
  std::vector<char> updated(order.size(), 0);
  std::vector<char> tooSmall(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) tooSmall[k] = values.diagonal[order[k]] == Scalar(0);
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const auto [earlier, later] = std::minmax(position[col], position[pattern.row[e]]);
      const double entry = std::abs(values.offDiagonal[e]);
      updated[later] = 1;
      if (entry / magnitude(values.diagonal[order[earlier]]) * entry > limits[later]) tooSmall[earlier] = 1;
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
bool isStable(const NodalFactor<Scalar>& factor, const Pattern& pattern, const Values<Scalar>& values, double growth,
              const Executor& executor) {
  using Real = RealOf<Scalar>;
  const std::vector<double> limits = rowLimits(pattern, values, factor.order(), growth);
  std::atomic<bool> stable{true};
  executor.forRanges(factor.symbolic.tree.nodes(), kNodesPerTask, [&](Index firstNode, Index endNode) {
    std::vector<Real> sums;
    std::vector<Real> weights;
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
      for (Index k = 0; k < shape.own; ++k) within &= sums[k] <= limits[factor.first(node) + k];
      for (Index k = 0; k < shape.below; ++k) within &= sums[shape.firstBelow() + k] <= limits[factor.rows(node)[k]];
      if (!within) stable = false;
    }
  });
  return stable;
}

template <class Scalar>
bool isStable(const ColumnFactor<Scalar>& factor, const Pattern& pattern, const Values<Scalar>& values, double growth,
              const Executor& /*executor*/) {
  const ColumnStructure& structure = factor.structure;
  std::vector<double> room = rowLimits(pattern, values, structure.order, growth);
  for (Index col = 0; col < structure.size(); ++col) {
    const double weight = magnitude(factor.pivots[col]);
    if (!(weight <= room[col])) return false;
    for (Offset p = structure.start[col]; p < structure.start[col + 1]; ++p) {
      room[structure.row[p]] -= weight * std::norm(factor.lower[p]);
    }
  }
  return true;
}

#define DAGCHOL_DEFINE(Scalar)                                                                                        \
  template bool isDefinite(const std::vector<Scalar>&, Index, Form);                                                  \
  template bool isPlainlyUnstable(const Pattern&, const Values<Scalar>&, const std::vector<Index>&);                  \
  template bool isStable(const NodalFactor<Scalar>&, const Pattern&, const Values<Scalar>&, double, const Executor&); \
  template bool isStable(const ColumnFactor<Scalar>&, const Pattern&, const Values<Scalar>&, double, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
