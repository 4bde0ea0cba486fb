// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/tile_arithmetic.h"

#include "factor/nodal/tasks/subtree_factorization.h"

namespace dagchol {
namespace {

/// The norm of what one update may leave out, as a multiple of the tolerance. A tile has many updates, and their errors
/// tend to have one sign.
constexpr double kNegligible = 0.3;

}  // namespace

template <class Scalar>
TileArithmetic<Scalar>::TileArithmetic(TiledFactor<Scalar>& factor, const Values<Scalar>& values, double tolerance,
                                       Progress& progress, int threads)
    : m_factor(factor),
      m_tiling(factor.tiling),
      m_kernels(factor.nodal.kernels),
      m_diagonal(factor.nodal.diagonal),
      m_tolerance(tolerance),
      m_run{factor.nodal, values, m_workspace, {}},
      m_workers(threads),
      m_pieces(m_tiling.pieces.all.size()),
      m_assembled(m_tiling.clusters.size()) {
  m_workspace.scratch.resize(threads);
  m_workspace.elements.resize(m_tiling.subtrees().list.size());
  m_run.progress = &progress;
}

// It has the element's columns in one cluster, from their diagonal down.
template <class Scalar>
auto TileArithmetic<Scalar>::pieceView(Index piece) const -> View {
  const Tiling::Part& part = m_tiling.pieces[piece];
  return View::inColumns(m_pieces[piece].data(), m_tiling.tree().below(part.source) - part.firstRow, part.rows,
                         m_kernels.shift());
}

template <class Scalar>
void TileArithmetic<Scalar>::factorizeSubtree(Index subtree, int worker) {
  const Subtree& nodes = m_tiling.subtrees().list[subtree];
  m_workspace.elements[subtree] = &m_workers[worker].elements;
  m_workers[worker].elements.reserve(nodes.rootEntries * kParts<Scalar>);
  SubtreeFactorization<Scalar>(m_run, worker).run(nodes);
  if (failure().isBefore(m_tiling.tree().first[nodes.endNode])) return;
  for (Index piece = m_tiling.firstPiece[subtree]; piece < m_tiling.firstPiece[subtree + 1]; ++piece) {
    const Tiling::Part& part = m_tiling.pieces[piece];
    const View element = m_run.element(part.source, m_workspace.scratch[worker]);
    m_pieces[piece].reserve(View::storage(element.rows - part.firstRow, part.rows, element.shift));
    const View copy = pieceView(piece);
    for (Index col = 0; col < copy.cols; ++col) {
      for (Offset half = 0; half < kParts<Scalar>; ++half) {
        std::copy_n(element.at(part.firstRow, part.firstRow + col) + half * element.partStride, copy.rows,
                    copy.at(0, col) + half * copy.partStride);
      }
    }
  }
}

template <class Scalar>
IndexMap TileArithmetic<Scalar>::rowsIn(const Tiling::Part& dest, IndexMap positions, Worker& worker) const {
  const Tiling::Cluster& owner = m_tiling.clusters[dest.owner];
  positions.bias += owner.first;
  if (dest.rows == owner.size()) return positions;
  for (Index k = 0; k < positions.count; ++k) worker.rows[k] = worker.localRow[positions[k]];
  return {worker.rows.data(), positions.count};
}

template <class Scalar>
void TileArithmetic<Scalar>::addElements(const Tiling::Part& dest, const View& block, Worker& worker) {
  const Tiling::Cluster& cluster = m_tiling.clusters[dest.source];
  m_tiling.pieces.forEachPair(dest.owner, dest.source, [&](Index rowPiece, Index colPiece) {
    const Tiling::Part& rows = m_tiling.pieces[rowPiece];
    const Tiling::Part& cols = m_tiling.pieces[colPiece];
    const Index* const positions = m_tiling.tree().rows(rows.source);
    IndexMap rowMap = rowsIn(dest, {positions + rows.firstRow, rows.rows}, worker);
    rowMap.skip = rows.firstRow - cols.firstRow;
    m_kernels.addElement(block, rowMap, {positions + cols.firstRow, cols.rows, 0, cluster.first}, pieceView(colPiece));
  });
  if (++m_assembled[dest.source] < cluster.endTile - cluster.firstTile) return;
  for (const Index piece : m_tiling.pieces.of(dest.source)) m_pieces[piece] = {};
}

template <class Scalar>
void TileArithmetic<Scalar>::subtractProducts(const Tiling::Part& dest, const View& block, Worker& worker) const {
  Products<Scalar>& products = worker.products;
  products.begin(block, dest.owner == dest.source, kNegligible * m_tolerance, m_kernels);
  Index lastNode = kNone;
  m_tiling.tiles.forEachPair(dest.owner, dest.source, [&](Index leftTile, Index rightTile) {
    const Tile<Scalar> left = m_factor[leftTile];
    const Tile<Scalar> right = m_factor[rightTile];
    if (!products.matters(left, right)) return;
    const Tiling::Part& rows = m_tiling.tiles[leftTile];
    const Tiling::Part& cols = m_tiling.tiles[rightTile];
    const Tiling::Cluster& source = m_tiling.clusters[rows.source];
    // The clusters of one node have the same rows.
    const bool staysOnAll = products.aimsAtAll() && rows.rows == block.rows && cols.rows == block.cols;
    if (std::exchange(lastNode, source.node) != source.node && !staysOnAll) {
      products.flush();
      IndexMap colMap = m_tiling.rowsOf(cols);
      colMap.bias += m_tiling.clusters[dest.source].first;
      products.aimAt(rowsIn(dest, m_tiling.rowsOf(rows), worker), colMap);
    }
    products.subtract(left, right, m_factor.nodal.form.withDiagonal ? &m_diagonal.pivots[source.first] : nullptr);
  });
  products.flush();
}

template <class Scalar>
void TileArithmetic<Scalar>::assemble(Index tile, int worker) {
  Worker& own = m_workers[worker];
  const AssemblyTree& tree = m_tiling.tree();
  const Tiling::Part& dest = m_tiling.tiles[tile];
  const Tiling::Cluster& cluster = m_tiling.clusters[dest.source];
  const Tiling::Cluster& owner = m_tiling.clusters[dest.owner];
  const IndexMap positions = m_tiling.rowsOf(dest);
  for (Index k = 0; k < dest.rows; ++k) own.localRow[positions[k] - owner.first] = k;

  const int shift = m_kernels.shift();
  const View block = View::inStrips(own.block.reserve(View::storage(dest.rows, cluster.size(), shift)), dest.rows,
                                    cluster.size(), shift);
  block.setZero();
  const Index first = tree.first[cluster.node];
  const Index firstRow =
      dest.firstRow == kNone ? owner.first - first : View::padded(tree.own(cluster.node), shift) + dest.firstRow;
  m_run.load({cluster.node, firstRow, cluster.first - first, 0}, block);
  addElements(dest, block, own);
  subtractProducts(dest, block, own);

  const Index rank = m_tiling.isDiagonal(tile) ? kNone : own.compression.findRank(block, m_tolerance, m_kernels);
  const Tile<Scalar> stored = m_factor.place(tile, rank, worker);
  stored.isDense ? m_kernels.copy(stored.wide, block) : own.compression.write(stored, m_kernels);
}

template <class Scalar>
void TileArithmetic<Scalar>::factorizeDiagonal(Index tile, int worker) {
  const View block = m_factor[tile].wide;
  const Index first = m_tiling.clusters[m_tiling.tiles[tile].source].first;
  const View scaled =
      m_factor.nodal.form.withDiagonal ? NodalMatrix<Scalar>::scratchLike(block, m_workers[worker].block) : View();
  const Index failed = m_kernels.factorize(block, scaled, &m_diagonal.pivots[first], &m_diagonal.inverse[first]);
  if (failed != kNone) m_run.failure.record(first + failed, first + failed);
}

template <class Scalar>
void TileArithmetic<Scalar>::solve(Index tile, int worker) {
  const Tile<Scalar> stored = m_factor[tile];
  if (stored.terms() == 0) return;
  const Tiling::Cluster& cluster = m_tiling.clusters[m_tiling.tiles[tile].source];
  const bool withDiagonal = m_factor.nodal.form.withDiagonal;
  const Scalar* const inverse = &m_diagonal.inverse[cluster.first];
  m_kernels.solve(stored.wide, m_factor[cluster.firstTile].wide, withDiagonal ? nullptr : inverse, {});
  if (withDiagonal) m_kernels.scale(stored.wide, stored.wide, inverse, nullptr);
  measure(stored, cluster, m_workers[worker]);
}

template <class Scalar>
void TileArithmetic<Scalar>::measure(const Tile<Scalar>& tile, const Tiling::Cluster& cluster, Worker& worker) const {
  for (Index k = 0; k < cluster.size(); ++k)
    worker.weights[k] = m_factor.nodal.form.withDiagonal ? magnitude(m_diagonal.pivots[cluster.first + k]) : 1;
  std::fill_n(worker.squares.begin(), View::padded(tile.wide.rows, tile.wide.shift), Real(0));
  m_kernels.addRowSquares(worker.squares.data(), tile.wide, worker.weights.data());
  double sum = 0;
  for (Index row = tile.wide.rows - 1; row >= 0; --row) {
    sum += worker.squares[row] * (tile.isDense ? 1.0 : tile.tails[row]);
    if (row < tile.terms()) tile.tails[row] = static_cast<Real>(std::sqrt(sum));
  }
}

DAGCHOL_INSTANTIATE(TileArithmetic);

}  // namespace dagchol
