// SPDX-License-Identifier: MPL-2.0
// Whether a low-rank factorization and one solve are likely to take less time than plain ones.
#pragma once

#include "Eigen/src/DagCholesky/Statistics.h"
#include "analysis/nodes/assembly_tree.h"

namespace dagchol {

/// A first test, from the statistics of a plain analysis: the flops saved must repay a dozen passes over the entries.
bool hasWorkToSave(const Eigen::DagStatistics& plain);

/// A second: most of the work is not in one node. Such a dense core comes from a graph without geometry, and has no
/// blocks of low rank.
bool isLikeAMesh(const AssemblyTree& tree);

}  // namespace dagchol
