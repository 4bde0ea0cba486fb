// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/raw_array.h"
#include "ordering/poll.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// Finds the lightest sets of vertices that part the two borders of a graph, by Goldberg and Tarjan's push-relabel
/// method.
///
/// Flow comes into a vertex at its entrance and leaves at its exit, and only the way between the two is limited. So an
/// edge needs no capacity, and has a record only once flow has taken it.
class VertexFlow {
 public:
  /// `graph` must outlive it.
  VertexFlow(const Level& graph, Array<Index> leftBorder, Array<Index> rightBorder);

  /// Sends as much as possible from the left border to the right one.
  void saturate(const Poll& poll);

  /// After saturate(): the side of each vertex, for the minimum cut that is nearest to one border.
  Array<Side> cutNearRight();
  Array<Side> cutNearLeft() const;

 private:
  struct Vertex {
    Index through;
    /// Of the Edge records.
    Index firstIn;
    Index firstOut;
  };
  struct Edge {
    Index from;
    Index to;
    Index flow;
    Index nextIn;
    Index nextOut;
  };

  // A node is an entrance or an exit.
  Index entranceOf(Index vertex) const { return vertex; }
  Index exitOf(Index vertex) const { return m_graph.size + vertex; }
  Index unreachable() const { return 2 * m_graph.size; }
  Index roomIn(Index vertex) const { return m_graph.weight[vertex] - m_vertices[vertex].through; }

  void measureDistances();
  bool raise(Index node, Index lowestNeighbour);
  void pushFromEntrance(Index vertex);
  void pushFromExit(Index vertex);
  void send(Index from, Index to, Index amount);
  Edge& edgeBetween(Index from, Index to);
  template <class IsLeft>
  Array<Side> sidesBy(const IsLeft& isLeft) const;

  const Level& m_graph;
  Array<Index> m_rightBorder;
  Array<Vertex> m_vertices;
  Array<Edge> m_edges;
  Array<Index> m_excess;
  /// At most a node's distance from the right border, along ways that have room.
  Array<Index> m_label;
  RawArray<Index> m_queue;
  /// The nodes that have got an excess in this round.
  Array<Index> m_activated;
  /// Labels raised since they were measured.
  Offset m_raised = 0;
};

}  // namespace dagchol
