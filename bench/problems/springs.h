// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <utility>
#include <vector>

#include "problems/problems.h"

namespace dagchol::bench {

using Edges = std::vector<std::pair<int, int>>;

/// Makes a graph Laplacian definite while leaving it about as ill conditioned as a fine mesh.
inline constexpr double kGrounding = 1e-4;

/// Each edge once, the smaller node first.
Edges withoutRepeats(Edges edges);

/// Nodes of `unknowns` unknowns each, weakly grounded, and joined along the edges by springs whose stiffness is a
/// random, dense and diagonally dominant matrix.
LowerMatrix springNetwork(int nodes, int unknowns, const Edges& edges);

}  // namespace dagchol::bench
