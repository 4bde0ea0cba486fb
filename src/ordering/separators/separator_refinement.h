// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/bucket_queue.h"
#include "ordering/separators/separator.h"

namespace dagchol {

/// Improves separators by moves in the manner of Fiduccia and Mattheyses. A move takes a vertex out of the separator
/// into one half and pulls its neighbours from the other half in. Within a pass all moves go the same way, so no vertex
/// can move twice and gains only rise. The time depends on the size of the separator, not on that of the graph.
class SeparatorRefiner {
 public:
  /// For levels of at most `capacity` vertices.
  explicit SeparatorRefiner(Index capacity);

  /// Makes passes in alternating directions until they stop helping.
  void refine(const Level& level, Separator& separator);

  /// The best separator met while the left half grows from `seed`, always by the cheapest move.
  Separator grow(const Level& level, Index seed);

 private:
  void pass(const Level& level, Separator& separator, Side to, Index patience);
  void enqueue(Index vertex);
  void move(const Level& level, Separator& separator, Index vertex, Side to);

  BucketQueue m_queue;
  Index m_queued = 0;
  /// By how much moving a separator vertex would make the separator heavier.
  RawArray<Index> m_loss;
  /// The vertices that changed side in this pass, in order. Each can be pulled in and then moved out.
  RawArray<Index> m_changes;
  Offset m_changeCount = 0;
  /// The neighbours in the separator of a vertex that is pulled in.
  RawArray<Index> m_touched;
  /// The low bits of a loss that its bucket ignores.
  int m_ignoredBits = 0;
};

}  // namespace dagchol
