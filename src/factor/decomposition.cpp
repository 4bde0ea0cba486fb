// SPDX-License-Identifier: MPL-2.0
#include "factor/decomposition.h"

#include "cost/cost_model.h"

namespace dagchol {

Stamp newStamp() {
  static std::atomic<Stamp> last{0};
  return last.fetch_add(1, std::memory_order_relaxed) + 1;
}

template <class Scalar>
void Decomposition<Scalar>::predict(Offset storedEntries, Offset nodes, double indexBytes) {
  const double size = problem().size();
  const double matrix = (size + problem().pattern->entries()) * (sizeof(Index) + sizeof(Scalar));
  layout.predicted.storedEntries = storedEntries;
  layout.predicted.nodes = nodes;
  layout.predicted.bytesNeeded =
      static_cast<Offset>(matrix + indexBytes + (static_cast<double>(storedEntries) + 2 * size) * sizeof(Scalar));
  m_statistics = layout.predicted;
}

template <class Scalar>
double Decomposition<Scalar>::solveSeconds(Offset vectors) const {
  return cost::solveSeconds(static_cast<double>(storedEntries()), static_cast<double>(vectors));
}

template <class Scalar>
Eigen::DagStatistics Decomposition<Scalar>::statistics() const {
  Eigen::DagStatistics result = m_statistics;
  result.analysisSeconds = layout.predicted.analysisSeconds;
  result.trace = m_trace.empty() ? nullptr : m_trace.data();
  result.traceSize = m_trace.size();
  return result;
}

template <class Scalar>
Outline Decomposition<Scalar>::outline() const {
  Outline result;
  result.columns.nonZeros = layout.predicted.factorNonZeros;
  result.columns.flops = layout.predicted.flops;
  result.origin = layout.origin;
  result.method = layout.predicted.ordering;
  result.kernels = layout.kernels;
  result.seconds = layout.predicted.analysisSeconds;
  result.isReused = layout.predicted.orderingReused;
  return result;
}

template <class Scalar>
LastOrder Decomposition<Scalar>::lastOrder(bool /*withNodes*/) const {
  return {problem().pattern, nullptr, analysedOrder(), layout.history};
}

template <class Scalar>
Index Decomposition<Scalar>::factorize(const Values<Scalar>& values, FactorizeRequest request, const Job& job) {
  const Eigen::DagOptions& options = job.settings.options;
  if (!std::exchange(m_isInOrder, false) || request.pivoting) request.changed = nullptr;
  // The machine's memory is asked for only once, since that takes a few system calls.
  if (!request.changed && (options.memoryLimit > 0 || m_statistics.tasks == 0))
    checkMemory(static_cast<double>(layout.predicted.bytesNeeded), options.memoryLimit);
  m_statistics = layout.predicted;
  m_trace.clear();
  Progress progress(options, Eigen::DagPhase::Factorization);
  progress.report(0);
  if (const Index failed = compute(values, request, progress, job); failed != kNone) return failed;
  progress.report(1);
  m_isInOrder = !request.pivoting;
  return kNone;
}

template <class Scalar>
void Decomposition<Scalar>::solveSparse(const SparseColumns<Scalar>& b, const Real* scale, Columns<Scalar> x,
                                        const Job& job) const {
  b.scatterInto(x, problem().size());
  solve({Sweeps::Both, scale}, {x.data, x.stride, x.count}, x, job);
}

template <class Scalar>
void Decomposition<Scalar>::forwardSparse(Vectors<Scalar> y, const SparseColumns<Scalar>& b, Index first, Index end,
                                          const Real* scale, const Reach& reach, const Job& job) const {
  const Array<Index>& position = positions();
  for (Index col = first; col < end; ++col) {
    for (Offset p = b.start[col]; p < b.start[col + 1]; ++p)
      y.set(position[b.row[p]], col - first, b.value[p] * (scale ? scale[b.row[p]] : 1));
  }
  forward(y, &reach, *job.executorFor(reach.sweepSeconds(end - first)));
}

DAGCHOL_INSTANTIATE(Decomposition);

}  // namespace dagchol
