// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "contender.h"
#include "table.h"

namespace dagchol::bench {

struct Machine {
  int threads = 1;
  /// Of all those threads together.
  double peakFlops = 0;
  /// How often each comparison with a peer is repeated; the best of each figure counts, on both sides.
  int rounds = 1;
};

using Problems = std::vector<Problem>;

/// DagLLT beside CHOLMOD, MUMPS and SimplicialLLT. Returns the table of speed-ups.
Table compareDefinite(const Problems& problems, const Machine& machine);
/// DagLDLT beside MUMPS.
void compareIndefinite(const Problems& problems, const Machine& machine);
/// DagLLT beside SimplicialLLT, where calls are so short that they must be timed in batches.
void compareSmall(const Problems& problems, const Machine& machine);
/// The nested dissection beside METIS_NodeND.
void compareDissection(const Problems& problems, const Machine& machine);
/// The analysis at two sizes.
void measureAnalysisGrowth(const Machine& machine);
/// Other classes, scalars and members beside DagLLT's factorization in double precision.
void compareVariants(const Problems& problems, const Machine& machine);
void measureChangedElement(const Machine& machine);
void simulateManyCores(const Problems& problems, const Machine& machine);

}  // namespace dagchol::bench
