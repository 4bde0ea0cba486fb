// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#include "graph/graph.h"

namespace dagchol::test {

/// Eigen's AMD order of the graph with a full diagonal.
inline Array<Index> eigenAmdOrder(const Graph& graph) {
  Eigen::SparseMatrix<float> matrix(graph.size(), graph.size());
  matrix.resizeNonZeros(graph.start.back() + graph.size());
  Index* next = matrix.innerIndexPtr();
  for (Index col = 0; col < graph.size(); ++col) {
    *next = col;
    next = std::copy(graph.neighbours(col).begin(), graph.neighbours(col).end(), next + 1);
    matrix.outerIndexPtr()[col + 1] = static_cast<Index>(next - matrix.innerIndexPtr());
  }
  std::fill_n(matrix.valuePtr(), matrix.nonZeros(), 1.0F);
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> order;
  Eigen::internal::minimum_degree_ordering(matrix, order);
  return {order.indices().data(), order.indices().data() + graph.size()};
}

}  // namespace dagchol::test
