// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <limits>

#include "ordering/level.h"
#include "ordering/tune.h"

namespace dagchol {

/// The two halves are 0 and 1. An enumeration, because a store through a character type could alias anything.
enum Side : std::uint8_t { kLeft, kRight, kSeparator };

/// By side.
using SideWeights = std::array<Index, 3>;

/// What a dissection minimises: the separator's weight, raised as the halves grow unequal. Infinite with an empty half.
inline double separatorCost(const SideWeights& weight) {
  // How much separator an even split is worth.
  const double kImbalancePenalty = TUNE(AL, 0.6);
  if (weight[kLeft] == 0 || weight[kRight] == 0) return std::numeric_limits<double>::infinity();
  const double left = weight[kLeft];
  const double right = weight[kRight];
  // The half lets balance decide between empty separators.
  const double r = (left - right) * (left - right) / (4 * left * right);
  return (weight[kSeparator] + 0.5) * (1 + r * (kImbalancePenalty + TUNE(BE, 0.5) * r));
}

/// A split of a level's vertices in which no edge joins the two halves.
struct Separator {
  double cost() const { return separatorCost(weight); }

  std::vector<Side> side;
  /// Those in the separator.
  std::vector<Index> vertices;
  SideWeights weight{};
};

}  // namespace dagchol
