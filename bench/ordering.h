// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>

namespace dagchol::bench {

struct OrderingComparison {
  double ourSeconds;
  double metisSeconds;
  double ourFlops;
  double metisFlops;
};

/// The library's nested dissection against METIS_NodeND, each the best of a few runs from the same unmerged graph.
/// Our time includes merging and the elimination tree; METIS's includes only copying the graph into its types.
OrderingComparison compareOrderings(const Eigen::SparseMatrix<double>& lower, int threads);

}  // namespace dagchol::bench
