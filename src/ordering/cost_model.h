// SPDX-License-Identifier: MPL-2.0
// The estimates behind the automatic choice of an ordering. They are seconds on one nominal machine with two cores and
// never look at a clock or the thread count, so the choice is the same everywhere.
#pragma once

#include "graph/elimination_tree.h"
#include "ordering/dissection/components.h"

namespace dagchol {

/// Whether the graph is large and its degrees are as even as a mesh's, so that a search through it is worth its time.
bool hasSizeAndDegreesOfLargeMesh(const Graph& graph);

/// Whether a mesh's breadth-first levels promise so many flops that dissection is sure to beat minimum degree.
bool isWide(const Components& components, double flopCost);

/// Whether a dissection is likely to repay its time, given the tree that minimum degree has found.
bool dissectionPays(const Graph& graph, const EliminationTree& tree, double flopCost);

/// Whether the factorization dwarfs the time that METIS takes.
bool metisPays(const Graph& graph, const EliminationTree& tree, double flopCost);

/// Whether `candidate` factorizes faster than `best`, or as fast with a shorter tree.
bool isBetter(const EliminationTree& candidate, const EliminationTree& best, double flopCost);

}  // namespace dagchol
