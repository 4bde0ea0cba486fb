// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
#include "lowrank/plan/tiling.h"
#include "lowrank/tiles/tile.h"

namespace dagchol {

/// The numbers of a low-rank factor: the nodal matrices of the subtrees, and the tiles above them.
///
/// A tile's size is known only once it is compressed, so each thread cuts its tiles from large chunks. Those are kept
/// for the next factorization.
template <class Scalar>
class TiledFactor {
  std::shared_ptr<const Tiling> m_tiling;

 public:
  using Real = RealOf<Scalar>;

  TiledFactor(std::shared_ptr<const Tiling> plan, const Kernels<Scalar>& kernels, Form form)
      : m_tiling(std::move(plan)), tiling(*m_tiling), nodal(tiling.symbolic, kernels, form) {}
  /// Shares the tiling, and copies the numbers.
  TiledFactor(const TiledFactor& other);
  TiledFactor& operator=(const TiledFactor&) = delete;

  /// Forgets the numbers, and makes room for new ones. place() throws OutOfMemory rather than let the tiles and
  /// `otherBytes` exceed `memoryLimit`.
  void prepare(double otherBytes, Offset memoryLimit, const Executor& executor);
  /// Room for a tile, which `worker` is going to write. Its `wide` is not cleared.
  Tile<Scalar> place(Index tile, Index rank, int worker);

  /// kNone for a dense tile.
  Index rank(Index tile) const { return m_places[tile].rank; }
  Tile<Scalar> operator[](Index tile) const {
    const Tiling::Part& part = tiling.tiles[tile];
    return {m_places[tile].data, part.rows, tiling.clusters[part.source].size(), rank(tile), nodal.symbolic.shift};
  }
  Offset entriesInTiles() const { return m_used / kParts<Scalar>; }

  const Tiling& tiling;
  /// It has the whole diagonal, and says whether the factorization has succeeded.
  NodalFactor<Scalar> nodal;

 private:
  struct Place {
    Real* data = nullptr;
    Index rank = 0;
  };
  /// What is left of a thread's chunk.
  struct alignas(kCacheLine) Room {
    Real* next = nullptr;
    Offset left = 0;
  };

  Room takeChunk(Offset least);

  Array<Place> m_places;
  Array<Room> m_rooms;
  Pool<Buffer<Real>> m_chunks;
  std::atomic<Offset> m_used{0};
  double m_otherBytes = 0;
  Offset m_memoryLimit = 0;
};

}  // namespace dagchol
