// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "ordering/ordering.h"

namespace dagchol {

/// Vertices with a few neighbours that all have many, such as the points of a bundle adjustment or the arcs of a
/// transport problem, and the graph that their elimination leaves. Minimum degree would take them first too, but would
/// read a neighbour's whole list for each.
struct FirstEliminations {
  Array<Index> first;
  Graph rest;
  /// The original number of each vertex of `rest`.
  Array<Index> original;

  /// The order of the whole graph, given one of the rest.
  Ordering followedBy(const Ordering& restOrdering, const Graph& graph, const ForkJoin& loops) const;
};

/// Nothing if there are few such vertices.
std::optional<FirstEliminations> findFirstEliminations(const Graph& graph, const ForkJoin& loops);

}  // namespace dagchol
