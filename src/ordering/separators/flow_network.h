// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/raw_array.h"
#include "ordering/poll.h"
#include "support/types.h"

namespace dagchol {

/// Finds minimum cuts between supplies and sinks by Goldberg and Tarjan's push-relabel method.
class FlowNetwork {
 public:
  /// `arcLimit[node]` bounds the number of arcs that start or end at the node.
  explicit FlowNetwork(const Array<Index>& arcLimit);

  void addArc(Index from, Index to, Index capacity);
  void addSupply(Index node, Index amount) { m_nodes[node].excess = amount; }
  void addSink(Index node) { m_sinks.push_back(node); }

  /// Sends as much of the supply as possible to the sinks.
  void saturate(const Poll& poll);

  /// After saturate(): for each node whether it is on the supplies' side of the minimum cut that is nearest to the
  /// sinks, or of the one nearest to the supplies.
  Array<bool> cutNearSinks();
  Array<bool> cutNearSupplies() const;

 private:
  struct Arc {
    Index head;
    Index reverse;
    Index residual;
    /// Whether the reverse arc has any residual: a copy that spares the search from the sinks a cache miss an arc.
    bool reverseOpen;
  };
  struct Node {
    Index firstArc;
    Index endArc;
    Offset excess;
  };

  void measureDistances();
  Index discharge(Index node, Array<Index>& activated);
  Index unreachable() const { return sizeOf(m_nodes); }

  Array<Node> m_nodes;
  /// At most the distance to a sink along arcs with a residual.
  Array<Index> m_label;
  RawArray<Arc> m_arcs;
  Array<Index> m_sinks;
};

}  // namespace dagchol
