// SPDX-License-Identifier: MPL-2.0
#include "lowrank/plan/gain.h"

#include "cost/cost_model.h"

namespace dagchol {
namespace {

/// Elastic bodies break even at about so many flops for each entry of L, and scalar problems a little sooner.
constexpr double kLeastFlopsPerEntry = 1600;
/// The first separator of a solid has up to a third of the flops.
constexpr double kMostShareOfOneNode = 0.6;

}  // namespace

bool hasWorkToSave(const Eigen::DagStatistics& plain) {
  return plain.flops > kLeastFlopsPerEntry * static_cast<double>(plain.factorNonZeros);
}

bool isLikeAMesh(const AssemblyTree& tree) {
  double total = 0;
  double largest = 0;
  for (Index node = 0; node < tree.nodes(); ++node) {
    const double flops = cost::nodeFlops(tree.own(node), tree.below(node));
    total += flops;
    largest = std::max(largest, flops);
  }
  return largest <= kMostShareOfOneNode * total;
}

}  // namespace dagchol
