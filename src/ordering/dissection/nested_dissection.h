// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/dissection/components.h"
#include "ordering/ordering.h"
#include "ordering/poll.h"

namespace dagchol {

struct DissectionOptions {
  /// Spends two to three times as long for a few percent fewer flops.
  bool thorough = false;
  Index seed = 0;
};

/// A multilevel nested dissection with minimum degree at the leaves, in the numbering of the original graph.
Ordering nestedDissection(const Components& components, const DissectionOptions& options, const Poll& poll,
                          const ForkJoin& loops);

}  // namespace dagchol
