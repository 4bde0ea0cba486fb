// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/tile_solve.h"

#include "factor/nodal/solve/solve.h"
#include "factor/nodal/solve/substitution.h"

namespace dagchol {
namespace {

/// What the two substitutions share. There is a task for each subtree and one for each cluster, which alone writes that
/// cluster's rows. Event k says that task k has finished.
template <class Scalar>
class TileSweep : public TaskGraph {
 public:
  TileSweep(const TiledFactor<Scalar>& factor, Vectors<Scalar> x, int threads)
      : m_factor(factor),
        m_tiling(factor.tiling),
        m_kernels(factor.nodal.kernels),
        m_x(x),
        m_subtrees(sizeOf(m_tiling.subtrees().list)),
        m_done(m_subtrees + m_tiling.clusters.size(), 0) {
    m_terms.reserve(threads * kMostRank * x.rowStride());
  }

  Index tasks() const override { return sizeOf(m_done); }
  Index events() const override { return tasks(); }
  float home(Index task) const override { return m_tiling.homeOf(nodeOf(task)); }

 protected:
  static constexpr Offset kMostRank = kMaxBlockSize / 2;

  Index nodeOf(Index task) const {
    return task < m_subtrees ? m_tiling.subtrees().list[task].firstNode : m_tiling.clusters[task - m_subtrees].node;
  }
  Trapezoid<Scalar> triangleOf(const Tiling::Cluster& cluster) const {
    const NodalFactor<Scalar>& nodal = m_factor.nodal;
    const Block<Scalar> block = m_factor[cluster.firstTile].wide;
    return {
        block, nodal.form.withDiagonal ? nullptr : &nodal.diagonal.inverse[cluster.first], block.rowRange(0, 0), {}};
  }
  /// Zeros, in one row for each term of a tile.
  Vectors<Scalar> termsOf(const Tile<Scalar>& tile, int worker) const {
    const Vectors<Scalar> terms = Vectors<Scalar>{m_terms.data(), m_x.width}.from(worker * kMostRank);
    std::fill(terms.row(0), terms.row(tile.terms()), 0);
    return terms;
  }

  const TiledFactor<Scalar>& m_factor;
  const Tiling& m_tiling;
  const Kernels<Scalar>& m_kernels;
  Vectors<Scalar> m_x;
  Index m_subtrees;
  /// The steps that each task has taken.
  Array<Index> m_done;

 private:
  Buffer<RealOf<Scalar>> m_terms;
};

/// A cluster pulls what the subtrees send to its rows, and then the tiles in those rows, from left to right.
template <class Scalar>
class Forward final : public TileSweep<Scalar> {
  using Base = TileSweep<Scalar>;
  using Base::m_factor, Base::m_kernels, Base::m_subtrees, Base::m_tiling, Base::m_x;

 public:
  using Base::Base;

  // It waits for the last source outside its node, so that it runs in few long turns.
  Step start(Index task) override {
    const Index node = this->nodeOf(task);
    const Span<const Index> children = m_tiling.tree().children(node);
    if (task < m_subtrees || children.empty()) return Step::wait({}, node);
    const Index subtree = m_tiling.subtrees().ofNode[node - 1];
    return Step::wait({subtree != kNone ? subtree : m_subtrees + m_tiling.firstCluster[node] - 1}, node);
  }

  Step run(Index task, const EventCounts& counts, int worker) override {
    if (task < m_subtrees) {
      substituteForward(m_factor.nodal, m_x, m_tiling.subtrees().list[task]);
      return Step::finish(task);
    }
    const Tiling::Cluster& cluster = m_tiling.clusters[task - m_subtrees];
    const Span<const Index> pieces = m_tiling.pieces.of(task - m_subtrees);
    const Span<const Index> tiles = m_tiling.tiles.of(task - m_subtrees);
    for (Index& done = this->m_done[task]; done < pieces.size() + tiles.size(); ++done) {
      const Index tile = done < pieces.size() ? kNone : tiles[done - pieces.size()];
      const Dependency source{tile == kNone ? m_tiling.subtrees().ofNode[m_tiling.pieces[pieces[done]].source]
                                            : m_subtrees + m_tiling.tiles[tile].source};
      if (!counts.met(source)) return Step::wait(source, cluster.node);
      tile == kNone ? pullPiece(m_tiling.pieces[pieces[done]]) : pullTile(tile, worker);
    }
    m_kernels.forward(this->triangleOf(cluster), m_x.from(cluster.first), m_x);
    return Step::finish(task);
  }

 private:
  void pullPiece(const Tiling::Part& piece) const {
    for (Index k = piece.firstRow; k < piece.firstRow + piece.rows; ++k)
      m_x.addRow(m_factor.nodal.rows(piece.source)[k], m_factor.nodal.targets(piece.source)[k]);
  }

  void pullTile(Index index, int worker) const {
    const Tile<Scalar> tile = m_factor[index];
    const IndexMap rows = m_tiling.rowsOf(m_tiling.tiles[index]);
    const Vectors<Scalar> known = m_x.from(m_tiling.clusters[m_tiling.tiles[index].source].first);
    if (tile.isDense) return m_kernels.forward({{}, nullptr, tile.wide, rows}, known, m_x);
    if (tile.terms() == 0) return;
    const Vectors<Scalar> terms = this->termsOf(tile, worker);
    m_kernels.forward({{}, nullptr, tile.wide, consecutiveRows(0, tile.terms())}, known, terms);
    m_kernels.forward({{}, nullptr, tile.tall, rows}, terms, m_x);
  }
};

/// A cluster reads its tiles from the bottom up, as their rows of the solution become known.
template <class Scalar>
class Backward final : public TileSweep<Scalar> {
  using Base = TileSweep<Scalar>;
  using Base::m_factor, Base::m_kernels, Base::m_subtrees, Base::m_tiling, Base::m_x;

 public:
  using Base::Base;

  // A node's first cluster is the last to finish. The parent of a subtree's last root is beneath those of the others.
  Step start(Index task) override {
    const Index node = task < m_subtrees ? m_tiling.subtrees().list[task].endNode - 1 : this->nodeOf(task);
    const Index parent = m_tiling.tree().parent[node];
    return Step::wait({parent == kNone ? kNone : m_subtrees + m_tiling.firstCluster[parent]}, priorityOf(task));
  }

  Step run(Index task, const EventCounts& counts, int worker) override {
    if (task < m_subtrees) {
      substituteBackward(m_factor.nodal, m_x, m_tiling.subtrees().list[task]);
      return Step::finish();
    }
    const Tiling::Cluster& cluster = m_tiling.clusters[task - m_subtrees];
    for (Index& done = this->m_done[task]; cluster.endTile - 1 - done > cluster.firstTile; ++done) {
      const Index tile = cluster.endTile - 1 - done;
      const Dependency owner{m_subtrees + m_tiling.tiles[tile].owner};
      if (!counts.met(owner)) return Step::wait(owner, priorityOf(task));
      pullTile(tile, m_x.from(cluster.first), worker);
    }
    m_kernels.backward(this->triangleOf(cluster), m_x.from(cluster.first), m_x);
    return Step::finish(task);
  }

 private:
  Index priorityOf(Index task) const { return this->tasks() - task; }

  void pullTile(Index index, Vectors<Scalar> own, int worker) const {
    const Tile<Scalar> tile = m_factor[index];
    const IndexMap rows = m_tiling.rowsOf(m_tiling.tiles[index]);
    if (tile.isDense) return m_kernels.backward({{}, nullptr, tile.wide, rows}, own, m_x);
    if (tile.terms() == 0) return;
    const Vectors<Scalar> terms = this->termsOf(tile, worker);
    m_kernels.backward({{}, nullptr, tile.tall, rows}, terms, m_x);
    m_kernels.backward({{}, nullptr, tile.wide, consecutiveRows(0, tile.terms())}, own, terms);
  }
};

}  // namespace

template <class Scalar>
void solveWithTiles(const TiledFactor<Scalar>& factor, Columns<Scalar> x, RawBuffer& memory, const Executor& executor) {
  const NodalFactor<Scalar>& nodal = factor.nodal;
  const RowMapping<RealOf<Scalar>> mapping{factor.tiling.position.data()};
  const Vectors<Scalar> y = vectorsFor(nodal, static_cast<Index>(x.count), memory);
  readVectors<Scalar>(nodal, {x.data, x.stride, x.count}, mapping, y, executor);
  Forward<Scalar> forward(factor, y, executor.threads());
  executor.run(forward);
  divideByDiagonal(nodal, y, executor);
  Backward<Scalar> backward(factor, y, executor.threads());
  executor.run(backward);
  writeVectors(nodal, y, mapping, x, executor);
}

#define DAGCHOL_DEFINE(Scalar) \
  template void solveWithTiles(const TiledFactor<Scalar>&, Columns<Scalar>, RawBuffer&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
