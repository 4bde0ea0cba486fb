// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/loading.h"

#include "support/prefetch.h"

namespace dagchol {
namespace {

/// The values of A lie anywhere, so they are asked for this many entries before their use.
constexpr Index kValuesAhead = 48;

static_assert(kMaxBlockSize <= 1 << (32 - LoadMap::kRowBits));

/// It is passed by value, since every store could otherwise change it.
template <class Scalar>
struct Loader {
  Block<Scalar> dest;
  Index firstRow;
  Index firstCol;
  Index own;
  Index widening;
  const Scalar* offDiagonal;
  bool hermitian;

  Index rowOf(Index row) const { return row + (widening & -static_cast<Index>(row >= own)) - firstRow; }
  bool holds(Index row) const { return static_cast<unsigned>(row) < static_cast<unsigned>(dest.rows); }
};

template <class Scalar>
void loadEntries(const Loader<Scalar> to, const PermutedEntries& entries, Index first, Index end) {
  const Index* const places = entries.other.data();
  const Index* const sources = entries.source.data();
  const Index last = sizeOf(entries.source) - 1;
  prefetchAhead(places + first, 2 * kValuesAhead, 2 * kCacheLine);
  prefetchAhead(sources + first, 3 * kValuesAhead, 2 * kCacheLine);
  for (Index e = first; e < end; ++e) {
    const Index later = sources[std::min<Offset>(Offset{e} + kValuesAhead, last)];
    platform::prefetch(to.offDiagonal + entryOf(later));
    const Index row = to.rowOf(LoadMap::rowOf(places[e]));
    if (to.holds(row))
      to.dest.add(row, LoadMap::colAfter(places[e], to.firstCol), valueOf(sources[e], to.offDiagonal, to.hermitian));
  }
}

template <class Scalar>
DAGCHOL_PREFETCHER void prefetchTile(const Scalar* offDiagonal, const DenseTile& tile) {
  const Offset bytes = (tile.mirrored ? tile.cols : tile.rows) * Offset{sizeof(Scalar)};
  for (Index k = 0, source = tile.source, step = tile.step; k < (tile.mirrored ? tile.rows : tile.cols);
       ++k, source += step, step += tile.growth) {
    prefetchBytes(offDiagonal + source, bytes);
    platform::prefetch(reinterpret_cast<const char*>(offDiagonal + source) + bytes - 1);
  }
}

template <class Scalar>
void loadTile(const Loader<Scalar>& to, const DenseTile tile) {
  const Index top = to.rowOf(tile.row);
  const Index left = tile.col - to.firstCol;
  const Index firstRow = std::max(-top, 0);
  const Index endRow = std::min<Index>(tile.rows, to.dest.rows - top);
  const Index firstCol = std::max(-left, 0);
  const Index endCol = std::min<Index>(tile.cols, to.dest.cols - left);
  if (firstRow >= endRow || firstCol >= endCol) return;
  // Entry (i, j) of the tile is below the diagonal if j < i + depth.
  const Index depth = tile.row - tile.col;
  const Offset colStride = to.dest.colStride;
  const Index partStride = to.dest.partStride;
  // Each sum gives a negative zero the sign that it gets as a single entry.
  if (tile.mirrored) {
    for (Index i = firstRow; i < endRow; ++i) {
      const Scalar* const from = to.offDiagonal + tile.sourceOf(i);
      RealOf<Scalar>* at = to.dest.at(top + i, left + firstCol);
      for (Index j = firstCol, end = std::min(endCol, i + depth); j < end; ++j, at += colStride)
        storeScalar(Scalar(0) + mirror(from[j], to.hermitian), at, partStride);
    }
    return;
  }
  RealOf<Scalar>* rows[DenseTile::kLongest];
  for (Index i = firstRow; i < endRow; ++i) rows[i] = to.dest.at(top + i, 0);
  for (Index j = firstCol; j < endCol; ++j) {
    const Offset source = tile.sourceOf(j);
    const Offset column = (left + j) * colStride;
    for (Index i = std::max(firstRow, j + 1 - depth); i < endRow; ++i)
      storeScalar(Scalar(0) + to.offDiagonal[source + i], rows[i] + column, partStride);
  }
}

template <class Scalar>
void loadTiles(const Loader<Scalar> to, const Array<DenseTile>& tiles, Index first, Index end) {
  constexpr Index kTilesAhead = 8;
  // A block passes over most of the tiles in its columns.
  const bool takesAll = to.firstRow == 0 && to.dest.rows > to.own;
  for (Index k = first; k < end; ++k) {
    if (takesAll && k + kTilesAhead < sizeOf(tiles)) prefetchTile(to.offDiagonal, tiles[k + kTilesAhead]);
    loadTile(to, tiles[k]);
  }
}

}  // namespace

template <class Scalar>
void loadValues(const SymbolicFactor& symbolic, const Values<Scalar>& values, bool hermitian, const LoadTarget& target,
                const Block<Scalar>& dest) {
  const AssemblyTree& tree = symbolic.tree;
  const Index own = tree.own(target.node);
  const Loader<Scalar> to{dest,     target.firstRow, target.firstCol, own, target.widening, values.offDiagonal.data(),
                          hermitian};
  const Index endCol = std::min(own, to.firstCol + to.dest.cols);
  const Index first = tree.first[target.node];
  const Index* const order = tree.order.data() + first;
  const Scalar* const diagonal = values.diagonal.data();
  const Index last = tree.size() - 1 - first;
  for (Index col = std::max(to.firstCol, to.firstRow); col < std::min(endCol, to.firstRow + to.dest.rows); ++col) {
    platform::prefetch(diagonal + order[std::min(col + kValuesAhead / 2, last)]);
    to.dest.add(col - to.firstRow, col - to.firstCol, diagonal[order[col]]);
  }

  const LoadMap& map = symbolic.load;
  const Index* const start = map.entries.start.data() + first;
  prefetchAhead(start, kValuesAhead);
  prefetchAhead(order, 2 * kValuesAhead);
  if (map.tiles.empty()) return loadEntries(to, map.entries, start[to.firstCol], start[endCol]);
  loadTiles(to, map.tiles, start[std::max(to.firstCol - DenseTile::kLongest + 1, 0)], start[endCol]);
}

#define DAGCHOL_DEFINE(Scalar) \
  template void loadValues(const SymbolicFactor&, const Values<Scalar>&, bool, const LoadTarget&, const Block<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
