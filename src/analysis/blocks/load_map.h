// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/nodes/assembly_tree.h"
#include "matrix/pattern.h"

namespace dagchol {

/// A dense block of a Pattern, between two runs of indistinguishable unknowns; or the triangle within one run.
struct DenseTile {
  /// The longest run. It bounds how far before a column the tiles that cover it begin.
  static constexpr Index kLongest = 48;

  /// Its first row and column in the nodal matrix.
  Index row;
  Index col;
  /// The number of its first entry in the Pattern, and what the Pattern's next column adds to that.
  Index source;
  Index step;
  std::uint8_t rows;
  std::uint8_t cols;
  /// What each further column of the Pattern adds to the step.
  std::int8_t growth;
  /// The Pattern's columns are the rows of the nodal matrix.
  bool mirrored;

  /// The Pattern's entry in the tile's first row and its `k`-th column, as the Pattern has them.
  Index sourceOf(Index k) const { return source + k * step + growth * (k * (k - 1) / 2); }
};

/// Where the off-diagonal entries of A go in the nodal matrices: one by one, or in tiles.
struct LoadMap {
  /// A place has the row below this bit. No factor with more rows in a node fits any memory.
  static constexpr int kRowBits = 23;

  /// By position, the first entry or tile of each column. `other` holds places: a row of the nodal matrix, and the low
  /// bits of the column. With tiles, only `start` is used.
  PermutedEntries entries;
  Array<DenseTile> tiles;

  static Index placeOf(Index row, Index col) {
    return static_cast<Index>(static_cast<std::uint32_t>(col) << kRowBits) | row;
  }
  static Index rowOf(Index place) { return place & ((1 << kRowBits) - 1); }
  /// How far a place's column is after `col`, if that is less than a block is wide.
  static Index colAfter(Index place, Index col) {
    return static_cast<Index>((static_cast<std::uint32_t>(place) - placeOf(0, col)) >> kRowBits);
  }

  /// visit(row, col, source) for a node's entries, where `source` is as in PermutedEntries.
  template <class Visit>
  void forEachEntry(const AssemblyTree& tree, Index node, const Visit& visit) const {
    for (Index col = 0; col < tree.own(node); ++col) {
      for (Index e = entries.start[tree.first[node] + col]; e < entries.start[tree.first[node] + col + 1]; ++e) {
        if (tiles.empty()) {
          visit(rowOf(entries.other[e]), col, entries.source[e]);
          continue;
        }
        const DenseTile& tile = tiles[e];
        for (Index i = 0; i < tile.rows; ++i) {
          for (Index j = 0; j < tile.cols && tile.col + j < tile.row + i; ++j)
            visit(tile.row + i, col + j, tile.mirrored ? ~(tile.sourceOf(i) + j) : tile.sourceOf(j) + i);
        }
      }
    }
  }

  double bytes() const {
    return static_cast<double>((entries.start.size() + 2 * entries.other.size()) * sizeof(Index) +
                               tiles.size() * sizeof(DenseTile));
  }
};

/// Fills the tree's relativeList too, which takes the same lookups. `runStart` is empty, or as MergedGraph has it.
LoadMap mapIntoNodes(const Pattern& pattern, const Array<Index>& runStart, AssemblyTree& tree, Index stripHeight,
                     const ForkJoin& loops);

}  // namespace dagchol
