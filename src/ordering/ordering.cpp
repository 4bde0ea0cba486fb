// SPDX-License-Identifier: MPL-2.0
#include "ordering/ordering.h"

#include <algorithm>
#include <numeric>

#include "ordering/cost_model.h"
#include "ordering/dissection/box_dissection.h"
#include "ordering/dissection/nested_dissection.h"
#include "ordering/first_eliminations.h"
#include "ordering/metis_ordering.h"
#include "ordering/minimum_degree/minimum_degree.h"
#include "ordering/minimum_degree/small_minimum_degree.h"
#include "ordering/without_fill.h"

namespace dagchol {
namespace {

/// Dissections with different seeds when many factorizations follow. Their flops differ by a few percent.
constexpr Index kThoroughDissections = 3;

Ordering withTree(const Graph& graph, Array<Index> order, OrderingMethod method) {
  EliminationTree tree = eliminationTree(graph, order);
  return {std::move(order), std::move(tree), method};
}

Ordering byNaturalOrder(const Graph& graph) {
  Array<Index> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  return withTree(graph, std::move(order), OrderingMethod::Natural);
}

Ordering byMinimumDegree(const Graph& graph, const Poll& poll) {
  const bool isSmall = graph.size() <= kLargestSmallGraph && graph.weight.empty();
  Ordering result = isSmall ? smallMinimumDegree(graph) : minimumDegree(graph, graph.size(), poll);
  if (result.tree.parent.empty()) return withTree(graph, std::move(result.order), result.method);
  addUpColumns(graph, result.order, result.tree);
  return result;
}

Ordering byMetis(const Graph& graph, const Poll& poll) {
  poll();
  Array<Index> order = metisOrder(graph);
  poll();
  return withTree(graph, std::move(order), OrderingMethod::Metis);
}

void keepBetter(Ordering& best, Ordering candidate, double flopCost) {
  if (isBetter(candidate.tree, best.tree, flopCost)) best = std::move(candidate);
}

/// Each component from its farthest vertices back to where its search began.
Ordering byLevels(const Graph& graph, const Components& components) {
  Array<Index> order = components.original;
  std::reverse(order.begin(), order.begin() + components.start.back());
  return withTree(graph, std::move(order), OrderingMethod::NestedDissection);
}

/// A dissection in which dense rows are vertices like any other.
Ordering byDissectingAll(const Graph& graph, const Poll& poll, const ForkJoin& loops) {
  return nestedDissection(findComponents(graph, graph.size(), poll, loops), {}, poll, loops);
}

/// The order with the shortest analysis plus factorization, as far as the cost model can tell.
Ordering quickestOverall(const Graph& graph, const OrderingRequest& request, const Poll& poll, const ForkJoin& loops) {
  const double flopCost = request.flopCost;
  if (const std::optional<Box> box = recogniseBox(graph, loops)) return dissectBox(graph, *box, poll, loops);
  std::optional<Components> components;
  if (hasSizeAndDegreesOfLargeMesh(graph)) components = findComponents(graph, denseDegree(graph), poll, loops);

  Ordering best;
  const bool isLargeMesh = components && isWide(*components, flopCost);
  if (components && !isLargeMesh && isBandLike(*components)) {
    best = byLevels(graph, *components);
    best.method = OrderingMethod::MinimumDegree;
    if (hasLittleFill(graph, best.tree)) return best;
  }
  if (isLargeMesh) {
    best = nestedDissection(*components, {}, poll, loops);
    if (isBandLike(*components)) keepBetter(best, byLevels(graph, *components), flopCost);
  } else {
    best = byMinimumDegree(graph, poll);
    if ((request.forSequence || dissectionPays(graph, best.tree, flopCost)) && !hasDenseCore(graph, best)) {
      if (!components) components = findComponents(graph, denseDegree(graph), poll, loops);
      keepBetter(best, nestedDissection(*components, {}, poll, loops), flopCost);
    }
  }
  components.reset();
  if (denseRowsMatter(graph, best.tree)) keepBetter(best, byDissectingAll(graph, poll, loops), flopCost);
  if (!metisPays(graph, best.tree, flopCost)) return best;

  // Even degrees do not prove a mesh: on a random graph minimum degree wins.
  if (isLargeMesh) keepBetter(best, byMinimumDegree(graph, poll), flopCost);
  if (metisCanOrder(graph)) keepBetter(best, byMetis(graph, poll), flopCost);
  return best;
}

Ordering bestOfAll(const Graph& graph, double flopCost, const Poll& poll, const ForkJoin& loops) {
  Ordering best = byMinimumDegree(graph, poll);
  keepBetter(best, byNaturalOrder(graph), flopCost);
  if (const auto box = recogniseBox(graph, loops)) keepBetter(best, dissectBox(graph, *box, poll, loops), flopCost);
  const Components components = findComponents(graph, denseDegree(graph), poll, loops);
  for (Index seed = 0; seed < kThoroughDissections; ++seed) {
    // The ordinary dissection is among them, so that the result is never worse than without the option.
    keepBetter(best, nestedDissection(components, {seed > 0, seed}, poll, loops), flopCost);
  }
  if (metisCanOrder(graph)) keepBetter(best, byMetis(graph, poll), flopCost);
  return best;
}

}  // namespace

Ordering orderGraph(const Graph& graph, const OrderingRequest& request, const ForkJoin& loops) {
  const Poll poll{request.poll, request.pollContext};
  switch (request.method) {
    case OrderingMethod::MinimumDegree:
      return byMinimumDegree(graph, poll);
    case OrderingMethod::Metis:
      if (metisCanOrder(graph)) return byMetis(graph, poll);
      [[fallthrough]];
    case OrderingMethod::NestedDissection:
      return nestedDissection(findComponents(graph, denseDegree(graph), poll, loops), {request.manyFactorizations, 0},
                              poll, loops);
    case OrderingMethod::Auto:
      if (std::optional<Ordering> perfect = orderWithoutFill(graph)) return std::move(*perfect);
      if (const std::optional<FirstEliminations> obvious = findFirstEliminations(graph, loops)) {
        return obvious->followedBy(orderGraph(obvious->rest, request, loops), graph, loops);
      }
      if (request.manyFactorizations) return bestOfAll(graph, request.flopCost, poll, loops);
      return quickestOverall(graph, request, poll, loops);
    default:
      return byNaturalOrder(graph);
  }
}

}  // namespace dagchol
