// SPDX-License-Identifier: MPL-2.0
#include "analysis/blocks/load_map.h"

#include <numeric>

#include "graph/large_vector.h"
#include "graph/raw_array.h"
#include "matrix/column_chunks.h"

namespace dagchol {
namespace {

/// Rows and entries that one task locates, at least.
constexpr Offset kLeastRowsPerTask = 1 << 15;
/// With fewer entries in the mean, tiles are slower and larger than single entries.
constexpr Index kLeastEntriesPerTile = 4;

/// Cuts a pattern that holds one triangle into tiles, whose rows and columns are still positions.
class Tiler {
 public:
  Tiler(const Pattern& pattern, const Array<Index>& runStart, const AssemblyTree& tree, const Array<Index>& position)
      : m_pattern(pattern),
        m_position(position.data()),
        m_lower(holdsLowerTriangle(pattern)),
        m_length(pattern.size(), 0) {
    Array<char> startsNode(pattern.size() + 1, 0);
    for (const Index first : tree.first) startsNode[first] = 1;
    for (Index run = 0; run + 1 < sizeOf(runStart); ++run) {
      for (Index first = runStart[run], next = first + 1; first < runStart[run + 1]; ++next) {
        if (next < runStart[run + 1] && next - first < DenseTile::kLongest &&
            position[next] == position[next - 1] + 1 && !startsNode[position[next]])
          continue;
        m_length[first] = static_cast<std::uint8_t>(next - first);
        first = next;
      }
    }
  }

  /// Leaves the map alone if tiles do not pay.
  void fill(LoadMap& map, const ForkJoin& loops) const {
    const ColumnChunks chunks(m_pattern, loops);
    chunks.forEach([&](Index first, Index last, ColumnChunks::Counters count) {
      forEachTile(first, last, [&](Index unknown, const DenseTile& /*tile*/) { ++count[unknown]; });
    });
    Array<Index> start;
    chunks.placeGroups(start, [&](Index unknown) { return m_position[unknown]; });
    if (start.back() > m_pattern.entries() / kLeastEntriesPerTile) return;
    map.tiles.resizeUnset(start.back());
    chunks.forEach([&](Index first, Index last, ColumnChunks::Counters next) {
      forEachTile(first, last, [&](Index unknown, const DenseTile& tile) { map.tiles[next[unknown]++] = tile; });
    });
    map.entries.start = std::move(start);
  }

 private:
  /// visit(unknown, tile) for the runs that begin in some columns. The unknown is that of the tile's first column.
  template <class Visit>
  void forEachTile(Index firstCol, Index endCol, const Visit& visit) const {
    const Index* const start = m_pattern.start.data();
    const std::int8_t growth = m_lower ? -1 : 1;
    for (Index col = firstCol; col < endCol; ++col) {
      const std::uint8_t width = m_length[col];
      if (width == 0) continue;
      const Index own = m_position[col];
      const Index step = start[col + 1] - start[col] - (m_lower ? 1 : 0);
      if (width > 1)
        visit(col,
              DenseTile{own, own, m_lower ? start[col] - 1 : start[col + 1], step, width, width, growth, !m_lower});
      for (Index e = start[col] + (m_lower ? width - 1 : 0); e < start[col + 1];) {
        const std::uint8_t height = m_length[m_pattern.row[e]];
        const Index other = m_position[m_pattern.row[e]];
        visit(other > own ? col : m_pattern.row[e], other > own
                                                        ? DenseTile{other, own, e, step, height, width, growth, false}
                                                        : DenseTile{own, other, e, step, width, height, growth, true});
        e += height;
      }
    }
  }

  const Pattern& m_pattern;
  const Index* m_position;
  bool m_lower;
  /// Of the run that begins at an unknown. A run lies in one node, in its own order.
  Array<std::uint8_t> m_length;
};

/// Turns positions into rows and columns of the nodal matrices.
void locate(Index firstNode, Index endNode, AssemblyTree& tree, LoadMap& map, Index stripHeight) {
  const SparseArray<Index> local(tree.size());
  const auto localOf = [rows = local.data()](Index row) { return rows[row]; };
  const Index* const start = map.entries.start.data();
  Index* const other = map.entries.other.data();
  for (Index node = firstNode; node < endNode; ++node) {
    const Index first = tree.first[node];
    const Index end = tree.first[node + 1];
    std::iota(local.data() + first, local.data() + end, 0);
    Index next = roundUp(end - first, stripHeight);
    for (const Index row : Span<const Index>(tree.rows(node), tree.rows(node + 1))) local[row] = next++;
    for (const Index child : tree.children(node)) {
      std::transform(tree.rows(child), tree.rows(child + 1), tree.relativeList.data() + tree.rowStart[child], localOf);
    }
    if (!map.tiles.empty()) {
      for (DenseTile& tile : Span<DenseTile>(map.tiles.data() + start[first], map.tiles.data() + start[end]))
        tile.row = local[tile.row], tile.col -= first;
      continue;
    }
    for (Index col = first; col < end; ++col) {
      for (Index e = start[col], last = start[col + 1]; e < last; ++e)
        other[e] = LoadMap::placeOf(local[other[e]], col - first);
    }
  }
}

}  // namespace

LoadMap mapIntoNodes(const Pattern& pattern, const Array<Index>& runStart, AssemblyTree& tree, Index stripHeight,
                     const ForkJoin& loops) {
  const Array<Index> position = inversePermutation(tree.order, loops);
  LoadMap map;
  if (!runStart.empty()) Tiler(pattern, runStart, tree, position).fill(map, loops);
  if (map.tiles.empty()) map.entries = permuteEntries(pattern, position, SortedBy::Column, loops);

  tree.relativeList.resizeUnset(tree.rowList.size());
  const auto workBefore = [&](Index node) { return 2 * tree.rowStart[node] + map.entries.start[tree.first[node]]; };
  const Offset share = std::max(kLeastRowsPerTask, workBefore(tree.nodes()) / (2 * loops.threads()));
  Array<Index> start{0};
  for (Index node = 1; node <= tree.nodes(); ++node) {
    if (node == tree.nodes() || workBefore(node) - workBefore(start.back()) > share) start.push_back(Index{node});
  }
  loops.forEach(sizeOf(start) - 1, [&](Index k) { locate(start[k], start[k + 1], tree, map, stripHeight); });
  return map;
}

}  // namespace dagchol
