// SPDX-License-Identifier: MPL-2.0
#include "lowrank/low_rank_factor.h"

#include "cost/cost_model.h"
#include "lowrank/stored_tiles.h"
#include "lowrank/tiles/tile_solve.h"
#include "lowrank/tiles/tile_tasks.h"
#include "rank/stability.h"
#include "support/on_exit.h"

namespace dagchol {
namespace {

/// A larger tolerance makes the factor smaller and quicker, and takes more steps in every solve.
constexpr double kDefaultTolerance = 1e-5;
/// After a factor that is too rough, the tolerance falls by this factor, at most so many times.
constexpr double kTighter = 0.02;
constexpr int kMostTightenings = 2;
/// In rounding units: beneath this tolerance a tile's rounding errors would fill its rank.
constexpr double kLeastTolerance = 1;
/// Before the ranks are known, the tiles are taken to keep this share of their entries.
constexpr double kExpectedShare = 0.4;
/// Those of refinement and of the substitution.
constexpr Offset kOtherVectors = 6;

/// Stands in for pivoting: a saddle point with a small definite block in the place of its zero one can be factorized in
/// any order. At the root of the rounding unit, that block changes A as little as the growth that it causes.
template <class Scalar>
void fillEmptyDiagonal(Array<Scalar>& diagonal) {
  const RealOf<Scalar> least = std::sqrt(kEpsilon<Scalar>);
  double sum = 0;
  for (const Scalar entry : diagonal) sum += std::real(entry);
  for (Scalar& entry : diagonal) entry = magnitude(entry) >= least ? entry : Scalar(sum > 0 ? -least : least);
}

}  // namespace

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::layOut(Clustering clustering, const Job& job) {
  m_tiles.reset();
  m_clustering = std::move(clustering);
  const Pattern& pattern = *m_problem.pattern;
  const auto executor = job.executorFor(cost::analysisSeconds(0, pattern.entries()));
  const Kernels<Work>& kernels = chooseKernels<Work>(m_outline->kernels, m_problem.form.hermitian);
  auto tiling = std::make_shared<const Tiling>(
      cutIntoTiles(pattern, m_outline->tree, m_clustering, kernels.shift(), ForkJoin(*executor)));
  m_tiles.emplace(std::move(tiling), kernels, m_problem.form);
}

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::restore(Outline outline, const Job& job) {
  requireValid(!outline.inColumns, "a low-rank factor has no nodes");
  const Stopwatch watch;
  m_outline = std::make_shared<const Outline>(std::move(outline));
  layOut(findClusters(*m_problem.pattern, m_outline->tree, clusterSizeFor(job.settings.options.blockSize)), job);
  m_analysisSeconds = m_outline->seconds + watch.seconds();
}

template <class Scalar, class Work>
Inheritance LowRankFactor<Scalar, Work>::retire() {
  Inheritance left;
  if (!factor() || m_outline->origin.fixed || m_outline->origin.emptyDiagonals == EmptyDiagonals::Last) return left;
  left.plain = {m_problem.pattern,
                nullptr,
                m_outline->tree.order,
                {m_outline->columns.flops, m_problem.pattern->entries(), m_outline->method}};
  return left;
}

template <class Scalar, class Work>
Outcome LowRankFactor<Scalar, Work>::factorize(const Values<Scalar>& values, Changes /*changes*/, const Job& job) {
  const Outcome tooRough{Outcome::Cause::TooRough};
  const Eigen::DagOptions& options = job.settings.options;
  const Pattern& pattern = *m_problem.pattern;
  const auto executor = job.executorFor(seconds());
  const double wanted = options.lowRankTolerance > 0 ? options.lowRankTolerance : kDefaultTolerance;
  m_tolerance = std::max<double>(wanted * std::pow(kTighter, m_tightenings), kLeastTolerance * kEpsilon<Work>);
  m_mayTighten = false;
  m_threads = executor->threads();
  m_partitions = executor->partitions();
  m_blocks.clear();
  m_indefinite = false;
  m_tiles->prepare(bytesBesideTiles(), options.memoryLimit, *executor);
  Progress progress(options, Eigen::DagPhase::Factorization);
  progress.report(0);
  {
    const OnExit release([this] { m_copy.values = {}; });
    if (firstNonFinite(pattern, values) != kNone || !m_copy.make(pattern, values, *executor)) return tooRough;
    if (m_problem.form.withDiagonal && job.settings.pivoting != Eigen::DagPivoting::None)
      fillEmptyDiagonal(m_copy.values.diagonal);
    Monitor monitor(progress, options.trace, executor->threads());
    const Index failed = factorizeTiles(*m_tiles, m_copy.values, m_tolerance, *executor, monitor);
    m_trace = monitor.trace();
    if (failed != kNone) {
      // Nothing in a subtree depends on the tolerance.
      m_mayTighten = m_tiles->tiling.subtrees().ofNode[m_tiles->tiling.tree().nodeOf(failed)] == kNone;
      return tooRough;
    }
  }
  survey(*executor, options.trace);
  const auto check = [&](const System<Scalar>& system) {
    return checkPreconditioner(system, job.memory, [&] { progress.report(0); });
  };
  const Fitness fitness = withSystem<Scalar>({pattern, values, m_problem.form.hermitian}, *this, job, check);
  m_mayTighten = fitness == Fitness::Unstable;
  if (fitness != Fitness::Sound) return tooRough;
  progress.report(1);
  return {};
}

template <class Scalar, class Work>
bool LowRankFactor<Scalar, Work>::tighten() {
  if (!m_mayTighten || m_tightenings == kMostTightenings || m_tolerance * kTighter < kLeastTolerance * kEpsilon<Work>)
    return false;
  ++m_tightenings;
  return true;
}

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::survey(const Executor& executor, bool listsBlocks) {
  const Form form = m_problem.form;
  m_indefinite = !form.hermitian || (form.withDiagonal && !isDefinite(m_tiles->nodal.diagonal.pivots.data(),
                                                                      m_problem.size(), form, executor));
  const Tiling& tiling = m_tiles->tiling;
  for (Index tile = 0; listsBlocks && tile < sizeOf(tiling.tiles.all); ++tile) {
    const Tiling::Part& part = tiling.tiles[tile];
    const Tiling::Cluster& cluster = tiling.clusters[part.source];
    m_blocks.push_back({tiling.rowsOf(part)[0], part.rows, cluster.first, cluster.size(), m_tiles->rank(tile)});
  }
}

template <class Scalar, class Work>
Offset LowRankFactor<Scalar, Work>::storedEntries() const {
  const Tiling& tiling = m_tiles->tiling;
  const auto expected = static_cast<Offset>(kExpectedShare * static_cast<double>(tiling.denseEntries));
  return tiling.symbolic->offset.back() +
         (m_tiles->nodal.isComplete ? m_tiles->entriesInTiles() : std::max(expected, tiling.diagonalEntries));
}

template <class Scalar, class Work>
double LowRankFactor<Scalar, Work>::bytesBesideTiles() const {
  const double size = m_problem.size();
  const double entries = size + m_problem.pattern->entries();
  const double inSubtrees = static_cast<double>(m_tiles->tiling.symbolic->offset.back());
  const double analysed = static_cast<double>(m_outline->tree.rowList.size()) + 3 * size;
  return m_tiles->tiling.bytes() + (analysed + entries) * sizeof(Index) +
         (entries + static_cast<double>(kOtherVectors + vectorsOf(method())) * size) * sizeof(Scalar) +
         (entries + inSubtrees + 2 * size) * sizeof(Work);
}

template <class Scalar, class Work>
Eigen::DagStatistics LowRankFactor<Scalar, Work>::statistics() const {
  const Tiling& tiling = m_tiles->tiling;
  Eigen::DagStatistics result;
  result.factorNonZeros = m_outline->columns.nonZeros;
  result.flops = m_outline->columns.flops;
  result.storedEntries = storedEntries();
  const Offset inTiles = result.storedEntries - tiling.symbolic->offset.back();
  result.bytesNeeded = static_cast<Offset>(bytesBesideTiles()) + inTiles * Offset{sizeof(Work)};
  result.ordering = m_outline->method;
  result.orderingReused = m_outline->isReused;
  result.nodes = tiling.tree().nodes();
  result.analysisSeconds = m_analysisSeconds;
  result.singlePrecision = !std::is_same_v<Scalar, Work>;
  result.lowRank = true;
  if (!m_tiles->nodal.isComplete) return result;
  result.lowRankTolerance = m_tolerance;
  result.nodesFactorized = m_threads > 0 ? result.nodes : 0;
  result.tasks = m_threads > 0 ? sizeOf(tiling.subtrees().list) + sizeOf(tiling.tiles.all) : 0;
  result.threads = m_threads;
  result.partitions = m_partitions;
  result.kernels = m_tiles->nodal.kernels.name();
  result.trace = m_trace.empty() ? nullptr : m_trace.data();
  result.traceSize = m_trace.size();
  result.blocks = m_blocks.empty() ? nullptr : m_blocks.data();
  result.blocksSize = m_blocks.size();
  return result;
}

template <class Scalar, class Work>
double LowRankFactor<Scalar, Work>::solveSeconds(Offset vectors) const {
  return cost::solveSeconds(static_cast<double>(storedEntries()), static_cast<double>(vectors));
}

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  m_copy.solveThrough(b, x, job.memory.rounded, [&](Columns<Work> y) {
    solveWithTiles(*m_tiles, y, job.memory.substitution, *job.executorFor(solveSeconds(y.count)));
  });
}

template <class Scalar, class Work>
int LowRankFactor<Scalar, Work>::approach(const System<Scalar>& system, double target, Columns<const Scalar> b,
                                          Columns<Scalar> x, const Job& job) const {
  return iterate(method(), system, target, b, x, job.memory, *job.executorFor(solveSeconds(b.count)));
}

template <class Scalar, class Work>
bool LowRankFactor<Scalar, Work>::writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const {
  if (use != PivotUse::Signs) return false;
  std::copy_n(m_tiles->nodal.diagonal.pivots.begin(), m_problem.size(), pivots.diagonal);
  std::fill_n(pivots.subdiagonal, m_problem.size(), Scalar(0));
  return true;
}

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::write(FrameWriter& out) const {
  out.putAll(m_copy.scale);
  out.put(m_tolerance);
  out.putByte(m_tightenings);
  writeClustering(out, m_clustering);
  writeTiles(out, *m_tiles);
}

template <class Scalar, class Work>
void LowRankFactor<Scalar, Work>::read(FrameReader& in, const Values<Scalar>& /*values*/, const Job& job) {
  m_copy.scale = in.getScale<double>(m_problem.size());
  m_tolerance = in.get<double>();
  m_tightenings = in.getByte(kMostTightenings);
  if (Clustering stored = readClustering(in, m_outline->tree); !(stored == m_clustering))
    layOut(std::move(stored), job);
  m_tiles->prepare(bytesBesideTiles(), job.settings.options.memoryLimit, Executor::serial());
  readTiles(in, *m_tiles);
  survey(Executor::serial(), false);
}

template class LowRankFactor<float, float>;
template class LowRankFactor<double, float>;
template class LowRankFactor<double, double>;
template class LowRankFactor<std::complex<float>, std::complex<float>>;
template class LowRankFactor<std::complex<double>, std::complex<float>>;
template class LowRankFactor<std::complex<double>, std::complex<double>>;

}  // namespace dagchol
