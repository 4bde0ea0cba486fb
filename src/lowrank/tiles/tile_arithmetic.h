// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/factorization.h"
#include "lowrank/tiles/compression.h"
#include "lowrank/tiles/products.h"
#include "lowrank/tiles/tiled_factor.h"

namespace dagchol {

/// What the tasks of one low-rank factorization do.
///
/// A tile is dense only while one thread has it in its cache: it takes all its updates at once, is compressed, and
/// only then is solved, at the cost of its rank. So a compression changes A itself by no more than the tolerance.
template <class Scalar>
class TileArithmetic {
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

 public:
  /// `factor` must be prepared.
  TileArithmetic(TiledFactor<Scalar>& factor, const Values<Scalar>& values, double tolerance, Progress& progress,
                 int threads);

  /// Leaves its elements in pieces, each of which lasts until its cluster is assembled.
  void factorizeSubtree(Index subtree, int worker);
  /// Loads, updates and stores a tile. All the tiles to the left of it and of its diagonal one must be finished.
  void assemble(Index tile, int worker);
  /// These finish a tile.
  void factorizeDiagonal(Index tile, int worker);
  void solve(Index tile, int worker);

  /// What comes after a failed pivot must be skipped.
  const FirstFailure& failure() const { return m_run.failure; }

 private:
  struct alignas(kCacheLine) Worker {
    Buffer<Real> block;
    Buffer<Real> elements;
    Compression<Scalar> compression;
    Products<Scalar> products;
    /// For each position of the tile's owner, its row in the tile.
    std::array<Index, kMaxBlockSize> localRow;
    std::array<Index, kMaxBlockSize> rows;
    std::array<Real, kMaxBlockSize> weights;
    std::array<Real, kMaxBlockSize> squares;
  };

  View pieceView(Index piece) const;
  /// From the positions of a source's rows to the rows of `dest`.
  IndexMap rowsIn(const Tiling::Part& dest, IndexMap positions, Worker& worker) const;
  void addElements(const Tiling::Part& dest, const View& block, Worker& worker);
  void subtractProducts(const Tiling::Part& dest, const View& block, Worker& worker) const;
  void measure(const Tile<Scalar>& tile, const Tiling::Cluster& cluster, Worker& worker) const;

  TiledFactor<Scalar>& m_factor;
  const Tiling& m_tiling;
  const Kernels<Scalar>& m_kernels;
  Diagonal<Scalar>& m_diagonal;
  double m_tolerance;
  Workspace<Scalar> m_workspace;
  Factorization<Scalar> m_run;
  Array<Worker> m_workers;
  Array<Buffer<Real>> m_pieces;
  /// For each cluster, its tiles that have added their pieces.
  Array<std::atomic<Index>> m_assembled;
};

}  // namespace dagchol
