// SPDX-License-Identifier: MPL-2.0
#include "factor/columns/column_decomposition.h"

#include "factor/columns/column_inverse.h"
#include "factor/columns/column_solve.h"

namespace dagchol {

template <class Scalar>
ColumnDecomposition<Scalar>::ColumnDecomposition(Layout analysed, Array<Index> order, const EliminationTree& tree)
    : Decomposition<Scalar>(std::move(analysed)),
      m_factor(columnStructure(*this->problem().pattern, std::move(order), tree, true), this->problem().form) {
  const Pattern& pattern = *this->problem().pattern;
  const double indices = 3.0 * static_cast<double>(tree.nonZeros) + 2.0 * pattern.entries() + 4.0 * pattern.size();
  this->predict(tree.nonZeros, pattern.size(), indices * sizeof(Index));
}

template <class Scalar>
Outline ColumnDecomposition<Scalar>::outline() const {
  Outline result = Decomposition<Scalar>::outline();
  result.inColumns = true;
  result.tree.order = structure().order;
  result.tree.rowStart = structure().start;
  result.tree.rowList = structure().row;
  for (Index col = 0; col <= structure().size(); ++col) result.tree.first.push_back(col);
  return result;
}

template <class Scalar>
Index ColumnDecomposition<Scalar>::compute(const Values<Scalar>& values, FactorizeRequest request, Progress& progress,
                                           const Job& job) {
  Index failed = kNone;
  const auto work = [&] { failed = m_factor.factorize(values, request.changed, progress); };
  if (job.settings.options.trace) {
    Monitor monitor(progress, true, 1);
    monitor.watch(TaskKind::Subtree, 0, 0, 0, work);
    this->m_trace = monitor.trace();
  } else {
    work();
  }
  Eigen::DagStatistics& statistics = this->m_statistics;
  statistics.threads = statistics.partitions = 1;
  statistics.nodesFactorized = m_factor.rowsComputed;
  statistics.tasks = 1;
  statistics.kernels = "columns";
  return failed == kNone ? kNone : structure().order[failed];
}

template <class Scalar>
void ColumnDecomposition<Scalar>::write(FrameWriter& out) const {
  const Array<Offset>& start = structure().start;
  for (Index col = 0; col < structure().size(); ++col) {
    out.put(m_factor.pivots[col]);
    out.put(m_factor.lower.data() + start[col], start[col + 1] - start[col]);
  }
}

template <class Scalar>
void ColumnDecomposition<Scalar>::read(FrameReader& in, bool /*pivoted*/, const Job& /*job*/) {
  const Array<Offset>& start = structure().start;
  m_factor.pivots.resize(structure().size());
  m_factor.lower.resize(structure().row.size());
  for (Index col = 0; col < structure().size(); ++col) {
    m_factor.pivots[col] = in.get<Scalar>();
    in.get(m_factor.lower.data() + start[col], start[col + 1] - start[col]);
  }
  this->m_statistics.kernels = "columns";
}

template <class Scalar>
bool ColumnDecomposition<Scalar>::growthIsWithin(RowSizes<Real> sizes, double growth,
                                                 const Executor& /*executor*/) const {
  const ColumnStructure& lower = structure();
  Array<double> sums(lower.size(), 0);
  for (Index col = 0; col < lower.size(); ++col) {
    const double weight = magnitude(m_factor.pivots[col]);
    // A subnormal pivot has lost digits that scaling would have kept.
    if (weight < std::numeric_limits<Real>::min()) return false;
    if (!(sums[col] + weight <= growth * sizes[lower.order[col]])) return false;
    for (Offset p = lower.start[col]; p < lower.start[col + 1]; ++p) {
      const double entry = magnitude(m_factor.lower[p]);
      sums[lower.row[p]] += weight * entry * entry;
    }
  }
  return true;
}

template <class Scalar>
void ColumnDecomposition<Scalar>::solve(const Substitution<Scalar>& how, Columns<const Scalar> b, Columns<Scalar> x,
                                        const Job& job) const {
  const Offset size = structure().size();
  RawBuffer& memory = job.memory.substitution;
  if (b.count == 1) return solveOne(m_factor, how, b.data, x.data, memory.reserveFor<Scalar>(size));
  const auto executor = job.executorFor(solveSeconds(b.count));
  const auto count = static_cast<Index>(b.count);
  const Index share = ceilDiv(count, executor->threads());
  auto* const work = memory.reserveFor<Scalar>(size * ceilDiv(count, share));
  executor->forRanges(count, share, [&](Index first, Index end) {
    for (Index r = first; r < end; ++r) solveOne(m_factor, how, b.column(r), x.column(r), work + first / share * size);
  });
}

template <class Scalar>
Reach ColumnDecomposition<Scalar>::reachOf(Span<const Index> unknowns) const {
  const ColumnStructure& lower = structure();
  Reach reach(
      lower.size(), unknowns, [&](Index unknown) { return lower.position[unknown]; },
      [&](Index col) { return lower.start[col] < lower.start[col + 1] ? lower.row[lower.start[col]] : kNone; });
  reach.positions = reach.nodes;
  return reach;
}

template <class Scalar>
Vectors<Scalar> ColumnDecomposition<Scalar>::vectorsFor(Index count, RawBuffer& memory) const {
  return {memory.reserveFor<Real>(Offset{structure().size()} * count * kParts<Scalar>), count};
}

template <class Scalar>
void ColumnDecomposition<Scalar>::clear(Vectors<Scalar> y, const Reach* reach) const {
  if (!reach) return std::fill(y.row(0), y.row(structure().size()), Real(0));
  for (const Index position : reach->positions) std::fill_n(y.row(position), y.rowStride(), Real(0));
}

template <class Scalar>
void ColumnDecomposition<Scalar>::forward(Vectors<Scalar> y, const Reach* reach, const Executor& /*executor*/) const {
  const ColumnStructure& lower = structure();
  for (Index k = 0, count = reach ? sizeOf(reach->nodes) : lower.size(); k < count; ++k) {
    const Index col = reach ? reach->nodes[k] : k;
    for (Offset p = lower.start[col]; p < lower.start[col + 1]; ++p) {
      const Index row = lower.row[p];
      for (Index r = 0; r < y.width; ++r) y.set(row, r, y.get(row, r) - times(m_factor.lower[p], y.get(col, r)));
    }
  }
}

template <class Scalar>
void ColumnDecomposition<Scalar>::divide(Vectors<Scalar> y, const Reach& reach) const {
  for (const Index col : reach.nodes) {
    for (Index r = 0; r < y.width; ++r) y.set(col, r, over(y.get(col, r), m_factor.pivots[col]));
  }
}

template <class Scalar>
void ColumnDecomposition<Scalar>::backward(Vectors<Scalar> y, const Reach* reach, const Executor& /*executor*/) const {
  const ColumnStructure& lower = structure();
  for (Index k = (reach ? sizeOf(reach->nodes) : lower.size()) - 1; k >= 0; --k) {
    const Index col = reach ? reach->nodes[k] : k;
    for (Offset p = lower.start[col]; p < lower.start[col + 1]; ++p) {
      const Scalar entry = mirror(m_factor.lower[p], m_factor.form.hermitian);
      for (Index r = 0; r < y.width; ++r) y.set(col, r, y.get(col, r) - times(entry, y.get(lower.row[p], r)));
    }
  }
}

template <class Scalar>
void ColumnDecomposition<Scalar>::invert(Scalar* diagonal, Scalar* offDiagonal, const Job& /*job*/) const {
  selectedInverse(m_factor, diagonal, offDiagonal);
}

template <class Scalar>
Offset ColumnDecomposition<Scalar>::entriesOfL() const {
  return structure().start.back() + (m_factor.form.withDiagonal ? 0 : structure().size());
}

template <class Scalar>
void ColumnDecomposition<Scalar>::writePatternOfL(const Array<Index>& /*order*/, SparseArrays<Scalar> lower) const {
  structure().writeTo(lower.start, lower.row, !m_factor.form.withDiagonal);
}

template <class Scalar>
void ColumnDecomposition<Scalar>::writeValuesOfL(const Array<Index>& /*order*/, const Real* /*scale*/,
                                                 SparseArrays<Scalar> lower, const Job& /*job*/) const {
  const bool takesRoots = !m_factor.form.withDiagonal;
  Scalar* next = lower.values;
  for (Index col = 0; col < structure().size(); ++col) {
    const Scalar root = takesRoots ? std::sqrt(m_factor.pivots[col]) : Scalar(1);
    if (takesRoots) *next++ = root;
    for (Offset p = structure().start[col]; p < structure().start[col + 1]; ++p)
      *next++ = times(m_factor.lower[p], root);
  }
}

DAGCHOL_INSTANTIATE(ColumnDecomposition);

}  // namespace dagchol
