// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "problems/problems.h"

namespace dagchol::bench {

enum class PeerOrdering { Metis, Amd };

/// A pivot order that is found once and handed to every peer, each of which is charged its time.
struct PeerOrder {
  /// As in `Setting`. Only AMD yields the tree.
  std::vector<int> order;
  std::vector<int> parent;
  double seconds = 0;
  double flops = 0;
};

/// Orders the graph of the blocks.
PeerOrder peerOrder(const LowerMatrix& matrix, int blockSize, PeerOrdering ordering);

/// METIS's and AMD's orders, the one with fewer flops first. The other is left out if it has over 1.5 times the
/// flops, and they take longer at `peakFlops` a second than its ordering saves.
std::vector<PeerOrder> promisingOrders(const LowerMatrix& matrix, int blockSize, double peakFlops);

}  // namespace dagchol::bench
