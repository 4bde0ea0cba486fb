// SPDX-License-Identifier: MPL-2.0
#include "distributed/spread_solve.h"

#include <numeric>

#include "factor/nodal/solve/substitution.h"

namespace dagchol::distributed {
namespace {

/// More read L less often and send fewer messages; fewer take less memory on every rank.
constexpr Index kColumnsPerPass = 16;

}  // namespace

template <class Scalar>
SpreadSolve<Scalar>::SpreadSolve(const SpreadFactor<Scalar>& factor)
    : m_factor(factor),
      m_symbolic(factor.nodal.symbolic),
      m_dag(m_symbolic.dag),
      m_stream(m_symbolic, factor.order, factor.plan.mapping),
      m_program(m_stream.flow, m_stream.rankOfTask, m_stream.epochEnds, factor.ranks.rank()),
      m_rows(m_stream.flow.data()),
      m_height(m_symbolic.subtrees.solveRows),
      m_identity(m_symbolic.blockSize) {
  const Subtrees& subtrees = m_symbolic.subtrees;
  // The targets of a subtree's roots lie together.
  for (Index node = 0; node < m_symbolic.tree.nodes(); ++node) {
    const Index below = m_symbolic.tree.below(node);
    if (subtrees.ofNode[node] == kNone || subtrees.place[node].store != ElementPlace::kRoot || below == 0) continue;
    Rows& rows = m_rows[subtrees.ofNode[node]];
    const Offset first = factor.nodal.targets(node)[0];
    rows = {rows.count == 0 ? first : std::min(rows.first, first), rows.count + below};
  }
  for (Index which = 0; which < sizeOf(m_dag.tops); ++which) {
    const TopNode& top = m_dag.tops[which];
    for (Index rowBlock = 0; rowBlock < top.rowBlocks; ++rowBlock) {
      const Index datum = m_stream.datumOfRows(which, rowBlock);
      const Index count = top.rowEnd(rowBlock) - top.rowStart(rowBlock);
      if (rowBlock < top.shape.panels()) {
        m_rows[datum] = {factor.firstOf(top.firstPanel + rowBlock), count};
      } else if (m_program.lastAction[datum] != kNone) {
        m_rows[datum] = {std::exchange(m_height, m_height + count), count};
      }
    }
    if (top.belowHeight > sizeOf(m_identity)) m_identity.resize(top.belowHeight);
  }
  std::iota(m_identity.begin(), m_identity.end(), 0);
}

template <class Scalar>
Trapezoid<Scalar> SpreadSolve<Scalar>::partOf(Index block, const Index* rows) const {
  const Block<Scalar> view = m_factor.block(block);
  if (block != m_dag.panelOf(block).firstBlock) return {{}, nullptr, view, {rows, view.rows}};
  const NodalFactor<Scalar>& nodal = m_factor.nodal;
  const Scalar* const inverse = &nodal.diagonal.inverse[m_factor.firstOf(m_dag.panelOfBlock[block])];
  return {view, nodal.form.withDiagonal ? nullptr : inverse, view.rowRange(0, 0), {rows, 0}};
}

template <class Scalar>
void SpreadSolve<Scalar>::pull(Index diagonalBlock) const {
  for (const Update& update : m_dag.updates(diagonalBlock)) {
    if (!m_stream.isPulled(update)) continue;
    const Offset first = update.panel == kNone
                             ? m_factor.nodal.targets(update.node)[update.firstRow]
                             : m_rows[m_stream.datumOf(update)].first +
                                   update.firstRow % m_dag.tops[m_dag.panels[update.panel].top].belowHeight;
    const Index* const rows = m_symbolic.tree.rows(update.node) + update.firstRow;
    for (Index k = 0; k < update.endRow - update.firstRow; ++k) {
      RealOf<Scalar>* const to = m_x.row(rows[k]);
      std::transform(to, to + m_x.rowStride(), m_x.row(first + k), to, std::plus<>());
    }
  }
}

template <class Scalar>
void SpreadSolve<Scalar>::forward(Index block) const {
  const Rows rows = m_rows[m_stream.datumOfRows(m_dag.panelOf(block).top, m_dag.rowBlockOf(block))];
  m_factor.nodal.kernels.forward(partOf(block, m_identity.data()),
                                 m_x.from(m_factor.firstOf(m_dag.panelOfBlock[block])), m_x.from(rows.first));
}

template <class Scalar>
void SpreadSolve<Scalar>::backward(Index block) const {
  const TopNode& top = m_dag.topOf(block);
  const Index panel = m_dag.panelOfBlock[block];
  const Index first = m_factor.firstOf(panel);
  if (m_dag.rowBlockOf(block) + 1 == top.rowBlocks) divide(first, first + m_factor.widthOf(panel));
  const Index row = top.rowStart(m_dag.rowBlockOf(block));
  const bool own = row < top.shape.own;
  const Index* const rows = own ? m_identity.data() : m_symbolic.tree.rows(top.node) + (row - top.shape.firstBelow());
  m_factor.nodal.kernels.backward(partOf(block, rows), m_x.from(first),
                                  m_x.from(own ? m_symbolic.tree.first[top.node] + row : 0));
}

template <class Scalar>
void SpreadSolve<Scalar>::divide(Index first, Index end) const {
  for (Index k = first; m_factor.nodal.form.withDiagonal && k < end; ++k) {
    for (Index r = 0; r < m_x.width; ++r) m_x.set(k, r, times(m_factor.nodal.diagonal.inverse[k], m_x.get(k, r)));
  }
}

template <class Scalar>
void SpreadSolve<Scalar>::run(const SolveFlow::Job& job) const {
  switch (job.kind) {
    case SolveFlow::Job::kForwardSubtree:
      return substituteForward(m_factor.nodal, m_x, m_symbolic.subtrees.list[job.first]);
    case SolveFlow::Job::kPull:
      return pull(job.first);
    case SolveFlow::Job::kForward:
      for (Index block = job.first; block < job.end; ++block) forward(block);
      return;
    case SolveFlow::Job::kBackward:
      for (Index block = job.end - 1; block >= job.first; --block) backward(block);
      return;
    case SolveFlow::Job::kBackwardSubtree:
      const Subtree& subtree = m_symbolic.subtrees.list[job.first];
      divide(m_symbolic.tree.first[subtree.firstNode], m_symbolic.tree.first[subtree.endNode]);
      return substituteBackward(m_factor.nodal, m_x, m_symbolic.subtrees.list[job.first]);
  }
}

template <class Scalar>
void SpreadSolve<Scalar>::clear(Index count) {
  const Index width = count == 1 ? 1 : roundUp(count, 1 << m_symbolic.shift);
  m_x = {m_memory.reserve(m_height * width * kParts<Scalar>), width};
  std::fill(m_x.row(0), m_x.row(m_height), 0);
}

template <class Scalar>
void SpreadSolve<Scalar>::sweep(bool backwardToo, const RankWorkers& workers) {
  const Offset rowBytes = m_x.width * Offset{sizeof(Scalar)};
  const auto bytesOf = [&](Index datum) { return Bytes{m_x.row(m_rows[datum].first), m_rows[datum].count * rowBytes}; };
  // The forward half is seldom wanted alone. Its rows then pass through the other unchanged.
  workers.run(m_program, bytesOf, Delivery::AtOnce, [&](Index task, int /*worker*/) {
    if (backwardToo || !m_stream.jobs[task].isBackward()) run(m_stream.jobs[task]);
  });
  m_factor.forOthersPositions([this](Index first, Index end) { std::fill(m_x.row(first), m_x.row(end), 0); });
  m_factor.ranks.overlay(m_x.data, m_symbolic.tree.size() * rowBytes);
}

template <class Scalar>
void SpreadSolve<Scalar>::solve(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers) {
  const Array<Index>& order = m_symbolic.tree.order;
  for (Offset done = 0; done < b.count; done += kColumnsPerPass) {
    const auto count = static_cast<Index>(std::min<Offset>(kColumnsPerPass, b.count - done));
    clear(count);
    for (Index r = 0; r < count; ++r) {
      for (Index k = 0; k < sizeOf(order); ++k) m_x.set(k, r, b.column(done + r)[order[k]]);
    }
    sweep(true, workers);
    for (Index r = 0; r < count; ++r) {
      for (Index k = 0; k < sizeOf(order); ++k) x.column(done + r)[order[k]] = m_x.get(k, r);
    }
  }
}

template <class Scalar>
void SpreadSolve<Scalar>::solveForward(Array<Scalar>& y, const RankWorkers& workers) {
  clear(1);
  for (Index k = 0; k < sizeOf(y); ++k) m_x.set(k, 0, y[k]);
  sweep(false, workers);
  for (Index k = 0; k < sizeOf(y); ++k) y[k] = m_x.get(k, 0);
}

DAGCHOL_INSTANTIATE(SpreadSolve);

}  // namespace dagchol::distributed
