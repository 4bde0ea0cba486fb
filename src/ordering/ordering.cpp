// SPDX-License-Identifier: MPL-2.0
#include "ordering/ordering.h"

#include <numeric>

#include "ordering/metis_ordering.h"
#include "ordering/minimum_degree.h"
#include "ordering/nested_dissection.h"
#include "ordering/without_fill.h"

namespace dagchol {

Ordering orderGraph(const Graph& graph, const OrderingRequest& request, const ForkJoin& loops) {
  if (request.method == OrderingMethod::NestedDissection) return nestedDissection(findComponents(graph), {}, loops);
  Ordering result;
  if (request.method == OrderingMethod::Auto) {
    if (std::optional<Ordering> perfect = orderWithoutFill(graph)) return std::move(*perfect);
  }
  if (request.method == OrderingMethod::Natural) {
    result.order.resize(graph.size());
    std::iota(result.order.begin(), result.order.end(), 0);
  } else if (request.method == OrderingMethod::Metis) {
    result.method = OrderingMethod::Metis;
    result.order = metisOrder(graph);
  } else {
    result.method = OrderingMethod::MinimumDegree;
    result.order = minimumDegree(graph, graph.size(), {request.poll, request.pollContext});
  }
  result.tree = eliminationTree(graph, result.order);
  return result;
}

}  // namespace dagchol
