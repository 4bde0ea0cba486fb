// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/tile_tasks.h"

#include "cost/cost_model.h"
#include "lowrank/tiles/tile_arithmetic.h"
#include "runtime/float_mode.h"

namespace dagchol {
namespace {

/// For the progress alone: the time of an entry of a tile, relative to cost::kEntry.
constexpr double kTileEntry = 10;

/// One task for each subtree and one for each tile. Unlike a block of the plain factor, a tile waits for all its
/// sources before it starts, and the tasks go in postorder. So few pieces of elements exist at a time, and no dense
/// block waits in memory.
template <class Scalar>
class TileTasks final : public TaskGraph {
 public:
  TileTasks(const Tiling& tiling, TileArithmetic<Scalar>& arithmetic, Monitor& monitor)
      : m_tiling(tiling),
        m_arithmetic(arithmetic),
        m_monitor(monitor),
        m_subtrees(sizeOf(tiling.subtrees().list)),
        m_met(tiling.tiles.all.size(), 0) {
    double seconds = 0;
    for (Index task = 0; task < tasks(); ++task) seconds += secondsOf(task);
    monitor.expect(seconds);
  }

  Index tasks() const override { return m_subtrees + sizeOf(m_tiling.tiles.all); }
  /// Event k says that task k has finished. Those after them count the finished tiles of a node, by its first cluster.
  Index events() const override { return tasks() + sizeOf(m_tiling.clusters); }
  float home(Index task) const override { return m_tiling.homeOf(nodeOf(task)); }
  Step start(Index task) override {
    const bool waits = task >= m_subtrees && needs(task - m_subtrees) > 0;
    return Step::wait(waits ? need(task - m_subtrees, 0) : Dependency(), nodeOf(task));
  }

  Step run(Index task, const EventCounts& counts, int worker) override {
    const Index end = task < m_subtrees ? m_tiling.tree().first[nodeOf(task)] : clusterOf(task - m_subtrees).end;
    const auto work = [&](TaskKind kind, double seconds, auto member, Index which) {
      if (!m_arithmetic.failure().isBefore(end))
        m_monitor.watch(kind, task, seconds, worker, [&] { (m_arithmetic.*member)(which, worker); });
    };
    using Arithmetic = TileArithmetic<Scalar>;
    if (task < m_subtrees) {
      work(TaskKind::Subtree, secondsOf(task), &Arithmetic::factorizeSubtree, task);
      return Step::finish(task);
    }
    const Index tile = task - m_subtrees;
    const Tiling::Cluster& cluster = clusterOf(tile);
    Index& met = m_met[tile];
    for (; met < needs(tile); ++met) {
      if (!counts.met(need(tile, met))) return Step::wait(need(tile, met), cluster.node);
    }
    if (met++ == needs(tile)) work(TaskKind::UpdateBetween, secondsOf(task), &Arithmetic::assemble, tile);
    const Dependency diagonal{m_subtrees + cluster.firstTile};
    if (m_tiling.isDiagonal(tile)) {
      work(TaskKind::FactorizeBlock, 0, &Arithmetic::factorizeDiagonal, tile);
    } else {
      if (!counts.met(diagonal)) return Step::wait(diagonal, cluster.node);
      work(TaskKind::SolveBlock, 0, &Arithmetic::solve, tile);
    }
    return Step::finish(task, tasks() + m_tiling.firstCluster[cluster.node]);
  }

 private:
  const Tiling::Cluster& clusterOf(Index tile) const { return m_tiling.clusters[m_tiling.tiles[tile].source]; }
  Index nodeOf(Index task) const {
    return task < m_subtrees ? m_tiling.subtrees().list[task].firstNode : clusterOf(task - m_subtrees).node;
  }
  double secondsOf(Index task) const {
    if (task < m_subtrees) return m_tiling.subtrees().list[task].seconds;
    return kTileEntry * cost::kEntry * m_tiling.tiles[task - m_subtrees].rows * clusterOf(task - m_subtrees).size();
  }

  bool isInFirstCluster(Index tile) const {
    return m_tiling.tiles[tile].source == m_tiling.firstCluster[clusterOf(tile).node];
  }
  /// A tile of a node's first cluster waits for the children. Any other waits for its left neighbour and for that of
  /// its diagonal tile, which have waited for all the rest.
  Index needs(Index tile) const {
    return isInFirstCluster(tile) ? m_tiling.tree().children(clusterOf(tile).node).size() : 2;
  }
  Dependency need(Index tile, Index which) const {
    const Tiling::Cluster& cluster = clusterOf(tile);
    if (!isInFirstCluster(tile)) {
      const Index left = m_tiling.clusters[m_tiling.tiles[tile].source - 1].firstTile + 1;
      return {m_subtrees + left + (which == 0 ? tile - cluster.firstTile : 0)};
    }
    // The last child is likely to be the last to finish.
    const Index child = m_tiling.tree().children(cluster.node)[needs(tile) - 1 - which];
    if (const Index subtree = m_tiling.subtrees().ofNode[child]; subtree != kNone) return {subtree};
    const Index first = m_tiling.firstCluster[child];
    const Index last = m_tiling.firstCluster[child + 1] - 1;
    return {tasks() + first, m_tiling.clusters[last].endTile - m_tiling.clusters[first].firstTile};
  }

  const Tiling& m_tiling;
  TileArithmetic<Scalar>& m_arithmetic;
  Monitor& m_monitor;
  Index m_subtrees;
  /// For each tile, the needs that have been met. It is more than all of them once the tile is assembled.
  Array<Index> m_met;
};

}  // namespace

template <class Scalar>
Index factorizeTiles(TiledFactor<Scalar>& factor, const Values<Scalar>& values, double tolerance,
                     const Executor& executor, Monitor& monitor) {
  TileArithmetic<Scalar> arithmetic(factor, values, tolerance, monitor.progress(), executor.threads());
  TileTasks<Scalar> tasks(factor.tiling, arithmetic, monitor);
  // In an equilibrated matrix subnormal numbers are far below any tolerance.
  const FloatMode mode(true);
  executor.run(tasks);
  factor.nodal.isComplete = arithmetic.failure().culprit() == kNone;
  return arithmetic.failure().culprit();
}

#define DAGCHOL_DEFINE(Scalar) \
  template Index factorizeTiles(TiledFactor<Scalar>&, const Values<Scalar>&, double, const Executor&, Monitor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
