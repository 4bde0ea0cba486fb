// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <limits>

#include "ordering/separators/level.h"

namespace dagchol {

/// An enumeration, because a store through a character type could alias anything.
enum Side : std::uint8_t { kLeft, kRight, kSeparator };

/// By side.
using SideWeights = std::array<Index, 3>;

/// What a dissection minimises: the separator's weight, raised as the halves grow unequal. Infinite with an empty half.
inline double separatorCost(const SideWeights& weight) {
  // How much separator an even split is worth. The first makes 1:2 cost 8% more than 1:1; the second rules out
  // shaving off slivers, which would make the recursion deep.
  constexpr double kLinearPenalty = 0.6;
  constexpr double kQuadraticPenalty = 0.5;
  if (weight[kLeft] == 0 || weight[kRight] == 0) return std::numeric_limits<double>::infinity();
  const double left = weight[kLeft];
  const double right = weight[kRight];
  const double imbalance = (left - right) * (left - right) / (4 * left * right);
  // The half lets balance decide between empty separators.
  return (weight[kSeparator] + 0.5) * (1 + imbalance * (kLinearPenalty + kQuadraticPenalty * imbalance));
}

/// A split of a level's vertices in which no edge joins the two halves.
struct Separator {
  double cost() const { return separatorCost(weight); }
  bool splits() const { return weight[kLeft] > 0 && weight[kRight] > 0; }

  Array<Side> side;
  /// Those in the separator.
  Array<Index> vertices;
  SideWeights weight{};
};

}  // namespace dagchol
