// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/tiled_factor.h"

namespace dagchol {
namespace {

/// A chunk has this share of the dense tiles, but no more than so many bytes. Each thread leaves part of one unused,
/// and each chunk part of a tile.
constexpr Offset kChunksIfDense = 64;
constexpr Offset kMostChunkBytes = 15 << 20;

}  // namespace

template <class Scalar>
TiledFactor<Scalar>::TiledFactor(const TiledFactor& other)
    : m_tiling(other.m_tiling), tiling(*m_tiling), nodal(other.nodal), m_places(other.m_places.size()), m_rooms(1) {
  for (Index tile = 0; nodal.isComplete && tile < sizeOf(m_places); ++tile) {
    const Offset before = m_used;
    Real* const data = place(tile, other.rank(tile), 0).tails;
    if (m_used > before) std::memcpy(data, other.m_places[tile].data, (m_used - before) * sizeof(Real));
  }
}

template <class Scalar>
void TiledFactor<Scalar>::prepare(double otherBytes, Offset memoryLimit, const Executor& executor) {
  nodal.isComplete = false;
  checkMemory(otherBytes + static_cast<double>(tiling.diagonalEntries) * sizeof(Scalar), memoryLimit);
  nodal.prepare(false, executor);
  m_places.resize(tiling.tiles.all.size());
  m_rooms.assign(executor.threads(), {});
  m_chunks.reclaim();
  m_used = 0;
  m_otherBytes = otherBytes;
  m_memoryLimit = memoryLimit;
}

template <class Scalar>
auto TiledFactor<Scalar>::takeChunk(Offset least) -> Room {
  const Offset usual =
      std::min<Offset>(tiling.denseEntries * kParts<Scalar> / kChunksIfDense, kMostChunkBytes / sizeof(Real));
  Buffer<Real>* const chunk = m_chunks.take([=](const Buffer<Real>& free) { return free.capacity() < least; });
  return {chunk->reserve(std::max(least, usual)), chunk->capacity()};
}

template <class Scalar>
Tile<Scalar> TiledFactor<Scalar>::place(Index tile, Index rank, int worker) {
  const Tiling::Part& part = tiling.tiles[tile];
  const Offset size = Tile<Scalar>::storage(part.rows, tiling.clusters[part.source].size(), rank, nodal.symbolic.shift);
  Room& room = m_rooms[worker];
  const double bytes = m_otherBytes + static_cast<double>(m_used += size) * sizeof(Real);
  // The machine's memory takes a few system calls to find.
  if (m_memoryLimit > 0 || room.left < size) checkMemory(bytes, m_memoryLimit);
  if (room.left < size) room = takeChunk(size);
  m_places[tile] = {room.next, rank};
  room = {room.next + size, room.left - size};
  return (*this)[tile];
}

DAGCHOL_INSTANTIATE(TiledFactor);

}  // namespace dagchol
