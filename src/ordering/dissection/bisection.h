// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/dissection/domain.h"

namespace dagchol {

struct BisectionEffort {
  /// Independent multilevel searches.
  Index trials = 1;
  /// Refines by a minimum cut even where the separator is too light to repay that.
  bool alwaysByFlow = false;
  /// Whether to measure distances for level sets, which the parts of the domain then inherit.
  bool measureDistances = false;
  std::uint64_t seed = 0;
};

/// The better of a multilevel separator and a level set. The domain keeps only what the winning method needs, so that
/// its halves do not pay for both. The cost is infinite if the domain cannot be split.
Separator bisect(Domain& domain, const BisectionEffort& effort, const Poll& poll, const ForkJoin& loops);

}  // namespace dagchol
