// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"

namespace dagchol {

// A row with no stored diagonal, a constraint, cannot be a pivot until the elimination of a neighbour that has one, a
// variable, has filled it. Each function takes an order of the unknowns and moves constraints to later places.

/// Each constraint follows all its variables. With a definite leading block and independent constraints no pivot is
/// then zero.
Array<Index> afterAllVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order);

/// Keeps that promise with fewer moves where variables have at most two constraints, as in flows, circuits and
/// staggered grids: a constraint may go as soon as it is sure to be independent of those before it on the variables
/// that have gone.
Array<Index> afterEnoughVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order);

/// After half of them. Where a constraint has many, as a continuous pressure does, its pivot is then seldom small.
Array<Index> afterMostVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order);

/// Each constraint follows a variable that no other has claimed, or else all of its variables. That hardly adds fill,
/// and leaves a pivot zero only by cancellation.
Array<Index> afterOwnVariable(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order);

}  // namespace dagchol
