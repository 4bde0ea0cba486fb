// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/flow_network.h"

#include <algorithm>
#include <limits>
#include <new>

namespace dagchol {
namespace {

/// Labels are measured afresh when one node in this many has been raised. Stale labels waste pushes; measuring is a
/// pass over the network.
constexpr Offset kNodesPerRaise = 4;

}  // namespace

FlowNetwork::FlowNetwork(const Array<Index>& arcLimit) : m_nodes(arcLimit.size()), m_label(arcLimit.size()) {
  Index arcs = 0;
  for (Index node = 0; node < sizeOf(m_nodes); ++node) {
    m_nodes[node] = {arcs, arcs, 0};
    if (arcLimit[node] > std::numeric_limits<Index>::max() - arcs) throw std::bad_alloc();
    arcs += arcLimit[node];
  }
  m_arcs = RawArray<Arc>(arcs);
}

void FlowNetwork::addArc(Index from, Index to, Index capacity) {
  const Index forward = m_nodes[from].endArc++;
  const Index backward = m_nodes[to].endArc++;
  m_arcs[forward] = {to, backward, capacity, false};
  m_arcs[backward] = {from, forward, 0, true};
}

void FlowNetwork::measureDistances() {
  const Index far = unreachable();
  std::fill(m_label.begin(), m_label.end(), far);
  const RawArray<Index> queue(m_nodes.size());
  Index reached = 0;
  for (const Index sink : m_sinks) m_label[queue[reached++] = sink] = 0;
  for (Index k = 0; k < reached; ++k) {
    const Node node = m_nodes[queue[k]];
    const Index next = m_label[queue[k]] + 1;
    for (Index a = node.firstArc; a < node.endArc; ++a) {
      const Arc& arc = m_arcs[a];
      if ((m_label[arc.head] & -static_cast<Index>(arc.reverseOpen)) == far)
        m_label[queue[reached++] = arc.head] = next;
    }
  }
}

/// Pushes the node's excess to its lowest neighbours, raising its label as needed. Returns how often it was raised.
Index FlowNetwork::discharge(Index node, Array<Index>& activated) {
  Node& from = m_nodes[node];
  Index raised = 0;
  while (from.excess > 0 && m_label[node] < unreachable()) {
    // The label above the arc's number, so that one minimum without branches finds both.
    Offset lowest = Offset{unreachable()} << 32;
    for (Index a = from.firstArc; a < from.endArc; ++a) {
      const Offset closed = m_arcs[a].residual == 0;
      lowest = std::min(lowest, (closed << 62) | Offset{m_label[m_arcs[a].head]} << 32 | a);
    }
    const Index label = std::min(static_cast<Index>(lowest >> 32) + 1, unreachable());
    raised += label > m_label[node];
    m_label[node] = label;
    if (label == unreachable()) break;

    Arc& arc = m_arcs[static_cast<Index>(lowest)];
    const auto amount = static_cast<Index>(std::min<Offset>(from.excess, arc.residual));
    arc.residual -= amount;
    arc.reverseOpen = true;
    m_arcs[arc.reverse].residual += amount;
    m_arcs[arc.reverse].reverseOpen = arc.residual > 0;
    from.excess -= amount;
    if (label == 1) continue;
    if (m_nodes[arc.head].excess == 0) activated.push_back(arc.head);
    m_nodes[arc.head].excess += amount;
  }
  return raised;
}

void FlowNetwork::saturate(const Poll& poll) {
  Array<Index> active;
  Array<Index> activated;
  for (Index node = 0; node < sizeOf(m_nodes); ++node) {
    if (m_nodes[node].excess > 0) active.push_back(node);
  }
  measureDistances();
  for (Offset raised = 0; !active.empty(); active.swap(activated)) {
    if (raised * kNodesPerRaise > sizeOf(m_nodes)) {
      poll();
      measureDistances();
      raised = 0;
    }
    activated.clear();
    for (const Index node : active) raised += discharge(node, activated);
  }
}

Array<bool> FlowNetwork::cutNearSinks() {
  measureDistances();
  Array<bool> supplied(m_nodes.size());
  for (Index node = 0; node < sizeOf(m_nodes); ++node) supplied[node] = m_label[node] == unreachable();
  return supplied;
}

Array<bool> FlowNetwork::cutNearSupplies() const {
  Array<bool> supplied(m_nodes.size());
  Array<Index> queue;
  const auto reach = [&](Index node) {
    supplied[node] = true;
    queue.push_back(node);
  };
  for (Index node = 0; node < sizeOf(m_nodes); ++node) {
    if (m_nodes[node].excess > 0) reach(node);
  }
  while (!queue.empty()) {
    const Node node = m_nodes[queue.back()];
    queue.pop_back();
    for (Index a = node.firstArc; a < node.endArc; ++a) {
      if (m_arcs[a].residual > 0 && !supplied[m_arcs[a].head]) reach(m_arcs[a].head);
    }
  }
  return supplied;
}

}  // namespace dagchol
