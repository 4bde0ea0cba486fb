// SPDX-License-Identifier: MPL-2.0
#include "engine/path_solver.h"

#include <algorithm>

#include "analysis/cost_model.h"

namespace dagchol {
namespace {

/// Up to this many unknowns, a block of the inverse is a product of forward solves. Beyond it that product costs more
/// than the backward solves that it spares.
constexpr Index kFewUnknowns = 16;

/// The node that eliminates the pivot at `position`.
template <class Scalar>
Index nodeAt(const NodalFactor<Scalar>& factor, Index position) {
  Index low = 0;
  for (Index high = factor.symbolic.tree.nodes(); high - low > 1;) {
    const Index middle = low + (high - low) / 2;
    (factor.first(middle) <= position ? low : high) = middle;
  }
  return low;
}

Index parentOf(const ColumnStructure& structure, Index col) {
  return structure.start[col] < structure.start[col + 1] ? structure.row[structure.start[col]] : kNone;
}

Span<const Index> spanOf(const Array<Index>& list) { return {list.data(), list.data() + list.size()}; }

}  // namespace

template <class Scalar>
PathSolver<Scalar>::PathSolver(const Factorizer<Scalar>& factorizer, const Settings& settings,
                               SolveMemory<Scalar>& memory)
    : m_factorizer(factorizer),
      m_plan(*factorizer.plan),
      m_settings(settings),
      m_memory(memory),
      m_positionInColumns(m_plan.columns ? inversePermutation(m_plan.order()) : Array<Index>()),
      m_position(m_plan.columns ? m_positionInColumns : m_plan.position) {}

template <class Scalar>
Reach PathSolver<Scalar>::reachOf(Span<const Index> unknowns) const {
  const NodalFactor<Scalar>* const nodal = m_plan.nodal ? &*m_plan.nodal : nullptr;
  Reach reach;
  reach.marks.assign(nodal ? nodal->symbolic.tree.nodes() : sizeOf(m_position), 0);
  for (const Index unknown : unknowns) {
    Index node = nodal ? nodeAt(*nodal, m_position[unknown]) : m_position[unknown];
    for (; node != kNone && !reach.marks[node];
         node = nodal ? nodal->symbolic.tree.parent[node] : parentOf(m_plan.columns->structure, node)) {
      reach.marks[node] = 1;
      reach.nodes.push_back(node);
    }
  }
  std::sort(reach.nodes.begin(), reach.nodes.end());
  if (!nodal) reach.positions = reach.nodes;
  for (Index k = 0; nodal && k < sizeOf(reach.nodes); ++k) {
    const Index node = reach.nodes[k];
    for (Index position = nodal->first(node); position < nodal->first(node + 1); ++position)
      reach.positions.push_back(position);
    reach.entries += static_cast<double>(nodal->matrix(node).shape.entries());
  }
  return reach;
}

template <class Scalar>
std::shared_ptr<const Executor> PathSolver<Scalar>::executorFor(const Reach& reach, Index vectors) const {
  // Each sweep has half the entries of a solve, and on a path the threads share only the large nodes.
  return m_factorizer.executorFor(reach.entries / 4 * (cost::kSolveEntry + cost::kSolveEntryAgain * (vectors - 1)),
                                  m_settings);
}

template <class Scalar>
Vectors<Scalar> PathSolver<Scalar>::vectorsFor(Index count) const {
  if (m_plan.nodal) return dagchol::vectorsFor(*m_plan.nodal, count, m_memory.substitution);
  return {m_memory.substitution.reserve(Offset{sizeOf(m_position)} * count * kParts<Scalar>), count};
}

template <class Scalar>
void PathSolver<Scalar>::clear(const Reach& reach, Vectors<Scalar> y) const {
  for (const Index position : reach.positions) std::fill_n(y.row(position), y.rowStride(), 0);
  for (Index k = 0; m_plan.nodal && k < sizeOf(reach.nodes); ++k) {
    const Index node = reach.nodes[k];
    const SymbolicFactor& symbolic = m_plan.nodal->symbolic;
    const Index subtree = symbolic.subtrees.ofNode[node];
    if (subtree == kNone) continue;
    if (k == 0 || symbolic.subtrees.ofNode[reach.nodes[k - 1]] != subtree) {
      const Subtree& nodes = symbolic.subtrees.list[subtree];
      std::fill(y.row(nodes.firstLeafTarget), y.row(nodes.firstLeafTarget + sizeOf(nodes.leafRows)), 0);
    }
    if (symbolic.subtrees.place[node].store != ElementPlace::kRoot) continue;
    for (Index row = 0; row < symbolic.tree.below(node); ++row)
      std::fill_n(y.row(m_plan.nodal->targets(node)[row]), y.rowStride(), 0);
  }
}

template <class Scalar>
void PathSolver<Scalar>::forwardInto(Vectors<Scalar> y, const SparseColumns<Scalar>& b, Index first, Index end,
                                     const Reach& reach) const {
  for (Index col = first; col < end; ++col) {
    for (Offset p = b.start[col]; p < b.start[col + 1]; ++p)
      y.set(m_position[b.row[p]], col - first, b.value[p] * scaleOf(b.row[p]));
  }
  if (m_plan.nodal) return substituteForward(*m_plan.nodal, y, *executorFor(reach, end - first), reach.marks.data());
  const ColumnFactor<Scalar>& factor = *m_plan.columns;
  for (const Index col : reach.nodes) {
    for (Offset p = factor.structure.start[col]; p < factor.structure.start[col + 1]; ++p) {
      const Index row = factor.structure.row[p];
      for (Index r = 0; r < y.width; ++r) y.set(row, r, y.get(row, r) - times(factor.lower[p], y.get(col, r)));
    }
  }
}

template <class Scalar>
Vectors<Scalar> PathSolver<Scalar>::forward(const SparseColumns<Scalar>& b, Index first, Index end,
                                            const Reach& reach) const {
  const Vectors<Scalar> y = vectorsFor(end - first);
  clear(reach, y);
  forwardInto(y, b, first, end, reach);
  return y;
}

template <class Scalar>
void PathSolver<Scalar>::divide(const Reach& reach, Vectors<Scalar> y) const {
  for (const Index node : reach.nodes) {
    if (m_plan.columns) {
      for (Index r = 0; r < y.width; ++r) y.set(node, r, over(y.get(node, r), m_plan.columns->pivots[node]));
    } else if (const NodalFactor<Scalar>& factor = *m_plan.nodal; factor.form.withDiagonal) {
      divideByDiagonal(factor.diagonal, factor.form.hermitian, y, factor.first(node), factor.first(node + 1));
    }
  }
}

template <class Scalar>
void PathSolver<Scalar>::backward(const Reach& reach, Vectors<Scalar> y) const {
  divide(reach, y);
  if (m_plan.nodal) return substituteBackward(*m_plan.nodal, y, *executorFor(reach, y.width), reach.marks.data());
  const ColumnFactor<Scalar>& factor = *m_plan.columns;
  for (auto col = reach.nodes.rbegin(); col != reach.nodes.rend(); ++col) {
    for (Offset p = factor.structure.start[*col]; p < factor.structure.start[*col + 1]; ++p) {
      const Scalar entry = mirror(factor.lower[p], factor.form.hermitian);
      for (Index r = 0; r < y.width; ++r)
        y.set(*col, r, y.get(*col, r) - times(entry, y.get(factor.structure.row[p], r)));
    }
  }
}

template <class Scalar>
void PathSolver<Scalar>::solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const {
  constexpr Index kRowsPerTask = 4096;
  const NodalFactor<Scalar>& factor = *m_plan.nodal;
  for (Index first = 0; first < b.count(); first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, b.count());
    const auto executor = Solver<Scalar>(m_factorizer, m_settings, m_memory).executorFor(end - first);
    const Vectors<Scalar> y = vectorsFor(end - first);
    executor->forRanges(factor.symbolic.subtrees.solveRows, kRowsPerTask,
                        [&](Index top, Index bottom) { std::fill(y.row(top), y.row(bottom), 0); });
    forwardInto(y, b, first, end, reachOf(b.rows(first, end)));
    finishSolve(factor, y, x.part(first, end - first), {m_position.data(), m_factorizer.scale()}, *executor);
  }
}

template <class Scalar>
void PathSolver<Scalar>::smallInverseBlock(const Array<Index>& unknowns, const Array<Index>& rows,
                                           const Array<Index>& cols, Columns<Scalar> block) const {
  const Index count = sizeOf(unknowns);
  const Reach reach = reachOf(spanOf(unknowns));
  const Vectors<Scalar> y = forward(SparseColumns<Scalar>::unitVectors(spanOf(unknowns)), 0, count, reach);
  Array<Scalar> left;
  left.reserve(reach.positions.size() * count);
  for (const Index position : reach.positions) {
    for (Index r = 0; r < count; ++r) left.push_back(mirror(y.get(position, r), m_factorizer.form.hermitian));
  }
  divide(reach, y);
  Array<Scalar> product(count * count, Scalar(0));
  for (std::size_t k = 0; k < reach.positions.size(); ++k) {
    for (Index col = 0; col < count; ++col) {
      const Scalar right = y.get(reach.positions[k], col);
      for (Index row = 0; row < count; ++row) product[col * count + row] += times(left[k * count + row], right);
    }
  }
  const auto place = [&](Index unknown) {
    return std::lower_bound(unknowns.begin(), unknowns.end(), unknown) - unknowns.begin();
  };
  for (Index j = 0; j < sizeOf(cols); ++j) {
    for (Index i = 0; i < sizeOf(rows); ++i) {
      // From one triangle, so that a covariance is symmetric to the bit.
      const auto [col, row] = std::minmax({place(rows[i]), place(cols[j])});
      const Scalar value = mirror(product[col * count + row], m_factorizer.form.hermitian && rows[i] < cols[j]);
      block.column(j)[i] = m_factorizer.form.hermitian && row == col ? Scalar(std::real(value)) : value;
    }
  }
}

template <class Scalar>
void PathSolver<Scalar>::inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const {
  Array<Index> unknowns = rows;
  unknowns.insert(unknowns.end(), cols.begin(), cols.end());
  std::sort(unknowns.begin(), unknowns.end());
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  if (sizeOf(unknowns) <= kFewUnknowns) return smallInverseBlock(unknowns, rows, cols, block);

  const Reach wanted = reachOf(spanOf(rows));
  const auto units = SparseColumns<Scalar>::unitVectors(spanOf(cols));
  for (Index first = 0; first < sizeOf(cols); first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, sizeOf(cols));
    clear(wanted, vectorsFor(end - first));
    const Vectors<Scalar> y = forward(units, first, end, reachOf(units.rows(first, end)));
    backward(wanted, y);
    for (Index j = first; j < end; ++j) {
      for (Index i = 0; i < sizeOf(rows); ++i)
        block.column(j)[i] = y.get(m_position[rows[i]], j - first) * scaleOf(rows[i]);
    }
  }
}

DAGCHOL_INSTANTIATE(PathSolver);

}  // namespace dagchol
