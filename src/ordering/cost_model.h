// SPDX-License-Identifier: MPL-2.0
// The estimates behind the automatic choice of an ordering. They are seconds on one nominal machine with two cores and
// never look at a clock or the thread count, so the choice is the same everywhere.
#pragma once

#include "ordering/dissection/components.h"
#include "ordering/ordering.h"

namespace dagchol {

/// Whether the graph is large and its degrees are as even as a mesh's, so that a search through it is worth its time.
bool hasSizeAndDegreesOfLargeMesh(const Graph& graph);

/// Whether a mesh's breadth-first levels promise so many flops that dissection is sure to beat minimum degree.
bool isWide(const Components& components, double flopCost);

/// Whether the breadth-first levels are hardly wider than the rows are long, as in a band. Dissection then needs
/// several times the flops of an order from the ends inwards.
bool isBandLike(const Components& components);
/// Whether the columns of L are, in the mean of their squares, not much longer than those of the matrix.
bool hasLittleFill(const Graph& graph, const EliminationTree& tree);

/// Whether the degrees are very uneven and minimum degree has left nearly all flops in one dense block at the end. Such
/// a graph has no small separators.
bool hasDenseCore(const Graph& graph, const Ordering& byMinimumDegree);

/// Whether so many dense rows were ordered last without a look that they may be the cause of most flops.
bool denseRowsMatter(const Graph& graph, const EliminationTree& tree);

/// Whether a dissection is likely to repay its time, given the tree that minimum degree has found.
bool dissectionPays(const Graph& graph, const EliminationTree& tree, double flopCost);

/// Whether the factorization dwarfs the time that METIS takes.
bool metisPays(const Graph& graph, const EliminationTree& tree, double flopCost);

/// Whether `candidate` factorizes faster than `best`, or as fast with a shorter tree.
bool isBetter(const EliminationTree& candidate, const EliminationTree& best, double flopCost);

}  // namespace dagchol
