// SPDX-License-Identifier: MPL-2.0
#include "lowrank/stored_tiles.h"

namespace dagchol {
namespace {

enum class Shape { Rectangle, Triangle };

/// visit(at, count) for each row of a block, or for its part to the left of the diagonal and on it.
template <class Scalar, class Visit>
void forEachRow(const Block<Scalar>& block, Shape shape, const Visit& visit) {
  for (Index row = 0; row < block.rows; ++row) visit(block.at(row, 0), shape == Shape::Triangle ? row + 1 : block.cols);
}

/// visit(block, shape) for the parts of the subtrees' nodes.
template <class Scalar, class Visit>
void forEachSubtreeBlock(const NodalFactor<Scalar>& nodal, const Visit& visit) {
  for (const Subtree& subtree : nodal.symbolic.subtrees.list) {
    for (Index node = subtree.firstNode; node < subtree.endNode; ++node) {
      const Index own = nodal.symbolic.tree.own(node);
      visit(Block<Scalar>::inStrips(nodal.entriesOf(node), own, own, nodal.symbolic.shift), Shape::Triangle);
      visit(nodal.rowsBelow(node), Shape::Rectangle);
    }
  }
}

}  // namespace

void writeClustering(FrameWriter& out, const Clustering& clustering) {
  out.putAll(clustering.from);
  out.putList(clustering.starts);
}

Clustering readClustering(FrameReader& in, const AssemblyTree& tree) {
  Clustering clustering;
  clustering.from = in.getAll<Index>(tree.size());
  clustering.starts = in.getList();
  Array<char> isTaken(tree.size(), 0);
  Array<char> needsClusters(tree.nodes(), 0);
  auto next = clustering.starts.begin();
  for (Index node = 0; node < tree.nodes(); ++node) {
    const Index first = tree.first[node];
    const Index end = tree.first[node + 1];
    const bool isClustered = next != clustering.starts.end() && *next == first;
    requireValid(isClustered || !needsClusters[node], "a node has clusters, and its parent has none");
    if (isClustered && tree.parent[node] != kNone) needsClusters[tree.parent[node]] = 1;
    for (Index k = first, width = 0; k < end; ++k) {
      if (isClustered && next != clustering.starts.end() && *next == k) ++next, width = 0;
      const Index from = clustering.from[k];
      requireValid(++width <= kMaxBlockSize && from >= first && from < end && !std::exchange(isTaken[from], 1),
                   "the clusters do not fit their node");
    }
  }
  requireValid(next == clustering.starts.end(), "the clusters are out of order");
  return clustering;
}

template <class Scalar>
void writeTiles(FrameWriter& out, const TiledFactor<Scalar>& factor) {
  std::array<Scalar, kMaxBlockSize> numbers;
  const auto write = [&](const Block<Scalar>& block, Shape shape) {
    forEachRow(block, shape, [&](const RealOf<Scalar>* at, Index count) {
      for (Index k = 0; k < count; ++k) numbers[k] = loadScalar<Scalar>(at + k * block.colStride, block.partStride);
      out.put(numbers.data(), count);
    });
  };
  out.putAll(factor.nodal.diagonal.pivots);
  out.putAll(factor.nodal.diagonal.inverse);
  forEachSubtreeBlock(factor.nodal, write);
  for (Index index = 0; index < sizeOf(factor.tiling.tiles.all); ++index) {
    const Tile<Scalar> tile = factor[index];
    out.put(factor.rank(index));
    write(tile.tall, Shape::Rectangle);
    write(tile.wide, factor.tiling.isDiagonal(index) ? Shape::Triangle : Shape::Rectangle);
  }
}

template <class Scalar>
void readTiles(FrameReader& in, TiledFactor<Scalar>& factor) {
  std::array<Scalar, kMaxBlockSize> numbers;
  const auto read = [&](const Block<Scalar>& block, Shape shape) {
    block.setZero();
    forEachRow(block, shape, [&](RealOf<Scalar>* at, Index count) {
      in.get(numbers.data(), count);
      for (Index k = 0; k < count; ++k) storeScalar(numbers[k], at + k * block.colStride, block.partStride);
    });
  };
  const Tiling& tiling = factor.tiling;
  for (Array<Scalar>* list : {&factor.nodal.diagonal.pivots, &factor.nodal.diagonal.inverse})
    in.get(list->data(), list->size());
  forEachSubtreeBlock(factor.nodal, read);
  for (Index index = 0; index < sizeOf(tiling.tiles.all); ++index) {
    const auto rank = in.get<Index>();
    const Index most = (tiling.tiles[index].rows + tiling.clusters[tiling.tiles[index].source].size()) / 4;
    requireValid(rank == kNone || (rank >= 0 && rank <= most && !tiling.isDiagonal(index)), "a rank is out of range");
    const Tile<Scalar> tile = factor.place(index, rank, 0);
    read(tile.tall, Shape::Rectangle);
    read(tile.wide, tiling.isDiagonal(index) ? Shape::Triangle : Shape::Rectangle);
  }
  factor.nodal.isComplete = true;
}

#define DAGCHOL_DEFINE(Scalar)                                        \
  template void writeTiles(FrameWriter&, const TiledFactor<Scalar>&); \
  template void readTiles(FrameReader&, TiledFactor<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
