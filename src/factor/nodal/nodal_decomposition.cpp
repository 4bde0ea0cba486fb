// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/nodal_decomposition.h"

#include "analysis/column_structure.h"
#include "factor/nodal/exported_factor.h"
#include "factor/nodal/growth.h"
#include "factor/nodal/solve/paths.h"
#include "factor/nodal/solve/selected_inverse.h"
#include "factor/nodal/solve/substitution.h"
#include "factor/nodal/stored_factor.h"
#include "graph/large_vector.h"

namespace dagchol {

template <class Scalar>
NodalDecomposition<Scalar>::NodalDecomposition(Layout analysed, SymbolicFactor symbolic, const Kernels<Scalar>& kernels,
                                               Array<Index> callersOrder, const ForkJoin& loops)
    : PivotingDecomposition<Scalar>(std::move(analysed)),
      m_factor(std::move(symbolic), kernels, this->problem().form),
      m_callersOrder(std::move(callersOrder)),
      m_position(inversePermutation(m_factor.order(), loops)) {
  this->predict(m_factor.symbolic.offset.back(), m_factor.symbolic.tree.nodes(), m_factor.symbolic.bytes());
}

template <class Scalar>
Outline NodalDecomposition<Scalar>::outline() const {
  const AssemblyTree& tree = m_factor.symbolic.tree;
  Outline result = Decomposition<Scalar>::outline();
  result.tree.order = tree.order;
  result.tree.first = tree.first;
  result.tree.parent = tree.parent;
  result.tree.rowStart = tree.rowStart;
  result.tree.rowList = tree.rowList;
  result.shownOrder = m_callersOrder;
  result.blockSize = m_factor.symbolic.blockSize;
  return result;
}

template <class Scalar>
LastOrder NodalDecomposition<Scalar>::lastOrder(bool withNodes) const {
  if (!withNodes) return Decomposition<Scalar>::lastOrder(false);
  return {this->problem().pattern, m_factor.analysis(), {}, this->layout.history};
}

template <class Scalar>
std::unique_ptr<SpareMemory> NodalDecomposition<Scalar>::giveMemory() {
  if (m_memory) m_factor.swapEntries(m_memory->entries);
  return std::unique_ptr<SpareMemory>(m_memory.release());
}

template <class Scalar>
void NodalDecomposition<Scalar>::takeMemory(std::unique_ptr<SpareMemory> memory) {
  auto* const spare = dynamic_cast<Memory*>(memory.get());
  // Much more than it needs would only take address space.
  const Offset most = (this->storedEntries() + this->storedEntries() / 3) * kParts<Scalar>;
  if (!spare || spare->entries.capacity() > most) return;
  m_factor.swapEntries(spare->entries);
  m_memory.reset(static_cast<Memory*>(memory.release()));
}

template <class Scalar>
Index NodalDecomposition<Scalar>::compute(const Values<Scalar>& values, FactorizeRequest request, Progress& progress,
                                          const Job& job) {
  const Eigen::DagOptions& options = job.settings.options;
  const auto executor = job.executorFor(factorizationSeconds());
  const bool flush = !request.pivoting && mayFlush(values, *executor);
  if (std::exchange(m_flushed, flush) != flush) request.changed = nullptr;
  Eigen::DagStatistics& statistics = this->m_statistics;
  statistics.threads = executor->threads();
  statistics.partitions = executor->partitions();
  if (request.pivoting != m_factor.pivoted || m_factor.reordered) this->m_stamp = newStamp();
  if (!m_memory) m_memory.reset(new Memory());
  Monitor monitor(progress, options.trace, executor->threads());
  const FactorizeResult result =
      dagchol::factorize(m_factor, values, m_memory->workspace,
                         {request, options.pivotThreshold, options.memoryLimit, flush}, *executor, monitor);
  if (m_factor.reordered) this->m_stamp = newStamp();
  this->m_trace = monitor.trace();
  statistics.nodesFactorized = result.nodesComputed;
  statistics.tasks = sizeOf(m_factor.symbolic.subtrees.list) + m_factor.symbolic.dag.blocks();
  statistics.kernels = m_factor.kernels.name();
  statistics.pivoted = request.pivoting;
  if (result.failedColumn != kNone) return result.failedColumn;
  finish();
  return firstBadSchurVariable();
}

template <class Scalar>
void NodalDecomposition<Scalar>::finish() {
  if (m_positionsAreOfPivoting || m_factor.reordered) {
    const Array<Index>& unknowns = m_factor.order();
    for (Index k = 0; k < sizeOf(unknowns); ++k) m_position[unknowns[k]] = k;
    m_positionsAreOfPivoting = m_factor.reordered;
  }
  Eigen::DagStatistics& statistics = this->m_statistics;
  statistics.kernels = m_factor.kernels.name();
  statistics.pivoted = m_factor.pivoted;
  statistics.delayedPivots = m_factor.delays;
  statistics.storedEntries += m_factor.widenedEntries;
  statistics.bytesNeeded += m_factor.widenedEntries * static_cast<Offset>(sizeof(Scalar));
}

template <class Scalar>
Index NodalDecomposition<Scalar>::firstBadSchurVariable() const {
  const Array<Index>& schur = this->problem().constraints->schur;
  for (Index col = 0; col < sizeOf(schur); ++col) {
    const auto column = m_factor.analysed(m_factor.symbolic.tree.schurNode).column(col);
    for (Index row = col; row < sizeOf(schur); ++row) {
      if (!isFinite(column.get(row))) return schur[col];
    }
  }
  return kNone;
}

template <class Scalar>
void NodalDecomposition<Scalar>::copyComplement(Columns<Scalar> complement) const {
  for (Index col = 0; col < complement.count; ++col) {
    const auto column = m_factor.analysed(m_factor.symbolic.tree.schurNode).column(col);
    for (Index row = col; row < complement.count; ++row) complement.column(col)[row] = column.get(row);
  }
}

template <class Scalar>
void NodalDecomposition<Scalar>::replacePivots(const Array<Index>& positions, Scalar value) {
  Diagonal<Scalar>& diagonal = m_factor.diagonal;
  Index node = 0;
  for (const Index k : positions) {
    while (m_factor.first(node + 1) <= k) ++node;
    const NodalMatrix<Scalar> matrix = m_factor.matrix(node);
    const Index col = k - m_factor.first(node);
    const auto column = matrix.column(col);
    for (Index row = col + 1; row < matrix.shape.rows(); ++row) column.set(row, 0);
    matrix.pivots[col] = diagonal.pivots[k] = value;
    matrix.subdiagonal[col] = diagonal.subdiagonal[k] = diagonal.inverseSubdiagonal[k] = 0;
    diagonal.inverse[k] = value == Scalar(0) ? value : over(Scalar(1), value);
  }
}

template <class Scalar>
Pivots<Scalar> NodalDecomposition<Scalar>::pivots() const {
  const Diagonal<Scalar>& diagonal = m_factor.diagonal;
  return {diagonal.pivots.data(), m_factor.pivoted ? diagonal.subdiagonal.data() : nullptr, this->problem().interior(),
          !m_factor.form.withDiagonal};
}

template <class Scalar>
void NodalDecomposition<Scalar>::write(FrameWriter& out) const {
  writeFactor(out, m_factor);
}

template <class Scalar>
void NodalDecomposition<Scalar>::read(FrameReader& in, bool pivoted, const Job& job) {
  readFactor(in, m_factor, pivoted, job.settings.options.memoryLimit, *job.executorFor(factorizationSeconds()));
  finish();
}

template <class Scalar>
bool NodalDecomposition<Scalar>::growthIsWithin(RowSizes<Real> sizes, double growth, const Executor& executor) const {
  return dagchol::growthIsWithin(m_factor, sizes, growth, executor);
}

template <class Scalar>
void NodalDecomposition<Scalar>::solve(const Substitution<Scalar>& how, Columns<const Scalar> b, Columns<Scalar> x,
                                       const Job& job) const {
  const auto executor = job.executorFor(this->solveSeconds(b.count));
  RawBuffer& memory = job.memory.substitution;
  const RowMapping<Real> outer{m_position.data(), how.scale};
  if (how.sweeps == Sweeps::Both)
    return dagchol::solve(m_factor, how.between, how.sweeps, b, outer, x, outer, memory, *executor);

  // The backward half takes the Schur variables' solution, which is scaled like the forward half's result.
  const Array<Index>& order = *how.order;
  const bool isBackward = how.sweeps == Sweeps::Backward;
  const bool moved = &order != &m_factor.order();
  Array<Index> position(moved ? order.size() : 0);
  Array<Real> factors(how.scale ? order.size() : 0);
  for (Index k = 0; k < sizeOf(position); ++k) position[k] = m_position[order[k]];
  for (Index k = 0, interior = this->problem().interior(); k < sizeOf(factors); ++k)
    factors[k] = isBackward && k < interior ? how.scale[order[k]] : 1 / how.scale[order[k]];
  const RowMapping<Real> middle{moved ? position.data() : nullptr, how.scale ? factors.data() : nullptr};
  dagchol::solve(m_factor, how.between, how.sweeps, b, how.sweeps == Sweeps::Forward ? outer : middle, x,
                 isBackward ? outer : middle, memory, *executor);
}

template <class Scalar>
void NodalDecomposition<Scalar>::solveSparse(const SparseColumns<Scalar>& b, const Real* scale, Columns<Scalar> x,
                                             const Job& job) const {
  constexpr Index kRowsPerTask = 4096;
  for (Index first = 0; first < b.count(); first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, b.count());
    const auto executor = job.executorFor(this->solveSeconds(end - first));
    const Vectors<Scalar> y = vectorsFor(end - first, job.memory.substitution);
    executor->forRanges(m_factor.symbolic.subtrees.solveRows, kRowsPerTask,
                        [&](Index top, Index bottom) { std::fill(y.row(top), y.row(bottom), 0); });
    this->forwardSparse(y, b, first, end, scale, reachOf(b.rows(first, end)), job);
    finishSolve(m_factor, y, x.part(first, end - first), {m_position.data(), scale}, *executor);
  }
}

template <class Scalar>
Reach NodalDecomposition<Scalar>::reachOf(Span<const Index> unknowns) const {
  return dagchol::reachOf(m_factor, m_position, unknowns);
}

template <class Scalar>
Vectors<Scalar> NodalDecomposition<Scalar>::vectorsFor(Index count, RawBuffer& memory) const {
  return dagchol::vectorsFor(m_factor, count, memory);
}

template <class Scalar>
void NodalDecomposition<Scalar>::clear(Vectors<Scalar> y, const Reach* reach) const {
  reach ? clearReach(m_factor, *reach, y) : std::fill(y.row(0), y.row(m_factor.symbolic.subtrees.solveRows), Real(0));
}

template <class Scalar>
void NodalDecomposition<Scalar>::forward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const {
  substituteForward(m_factor, y, executor, reach ? reach->marks.data() : nullptr);
}

template <class Scalar>
void NodalDecomposition<Scalar>::divide(Vectors<Scalar> y, const Reach& reach) const {
  if (!m_factor.form.withDiagonal) return;
  for (const Index node : reach.nodes)
    divideByDiagonal(m_factor.diagonal, m_factor.form.hermitian, y, m_factor.first(node), m_factor.first(node + 1));
}

template <class Scalar>
void NodalDecomposition<Scalar>::backward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const {
  substituteBackward(m_factor, y, executor, reach ? reach->marks.data() : nullptr);
}

template <class Scalar>
void NodalDecomposition<Scalar>::invert(Scalar* diagonal, Scalar* offDiagonal, const Job& job) const {
  selectedInverse(m_factor, diagonal, offDiagonal, *job.executorFor(factorizationSeconds()));
}

template <class Scalar>
Offset NodalDecomposition<Scalar>::entriesOfL() const {
  if (m_factor.pivoted) return entriesOfPivoted(m_factor);
  const Pattern& pattern = *this->problem().pattern;
  const Offset all = this->layout.countsAreTrusted ? this->layout.predicted.factorNonZeros
                                                   : eliminationTree(graphOf(pattern), analysedOrder()).nonZeros;
  return all - (m_factor.form.withDiagonal ? pattern.size() : 0);
}

template <class Scalar>
void NodalDecomposition<Scalar>::writePatternOfL(const Array<Index>& order, SparseArrays<Scalar> lower) const {
  if (m_factor.pivoted) return writePivotedPattern(m_factor, m_position, order, lower);
  const Pattern& pattern = *this->problem().pattern;
  columnStructure(pattern, order, eliminationTree(graphOf(pattern), order), false)
      .writeTo(lower.start, lower.row, !m_factor.form.withDiagonal);
}

template <class Scalar>
void NodalDecomposition<Scalar>::writeValuesOfL(const Array<Index>& order, const Real* scale,
                                                SparseArrays<Scalar> lower, const Job& job) const {
  writeValues(m_factor, m_position, order, scale, lower,
              *job.executorFor(cost::kEntry * static_cast<double>(this->storedEntries())));
}

DAGCHOL_INSTANTIATE(NodalDecomposition);

}  // namespace dagchol
