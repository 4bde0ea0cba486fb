// SPDX-License-Identifier: MPL-2.0
#include "update/updated_factor.h"

#include "rank/stability.h"
#include "update/stored_terms.h"

namespace dagchol {
namespace {

/// The product form may have this share of the entries of L. More spares factorizations, and slows every solve.
constexpr double kProductShare = 1.0 / 16;
/// Below this many entries, or seconds, it costs less than the analysis of a grown pattern, however small the factor.
constexpr double kAlwaysKept = 4096;
constexpr double kAlwaysQuicker = 20e-6;
/// In rounding units: the error that is put up with after updates of a definite factor, which is not refined otherwise.
constexpr double kAfterUpdates = 32;
/// In rounding units: a pivot of L L' that an update has reduced to this share is not positive.
constexpr double kVanished = 8;

/// Terms that cannot be merged may cost half the digits, which refinement still recovers.
template <class Scalar>
double mostGrowthOfUnmergeable() {
  return 1 / std::sqrt(static_cast<double>(kEpsilon<Scalar>));
}

template <class Scalar>
typename ProductForm<Scalar>::Pivot blockAt(const Pivots<Scalar>& pivots, Index position) {
  if (pivots.endsPair(position)) --position;
  const bool isPair = pivots.startsPair(position);
  PivotPair<Scalar> block{pivots.areRoots ? Scalar(1) : pivots.diagonal[position], 0, 0};
  if (isPair) block = {block.a, pivots.subdiagonal[position], pivots.diagonal[position + 1]};
  return {position, isPair, block, block, std::max({magnitude(block.a), magnitude(block.b), magnitude(block.c)})};
}

}  // namespace

template <class Scalar>
bool UpdatedFactor<Scalar>::append(RankUpdate<Scalar> update, double growth, bool heedsCost, const Job& job) {
  const Decomposition<Scalar>& base = decomposition();
  const auto stored = static_cast<double>(base.storedEntries());
  const double factorization = kAlwaysQuicker + std::max(base.factorizationSeconds(), cost::kEntry * stored);
  const double mostEntries = kAlwaysKept + kProductShare * stored + 2.0 * static_cast<double>(m_heldEntries);
  const auto oldPivot = [pivots = base.pivots()](Index position) { return blockAt(pivots, position); };
  const SparseColumns<Scalar>& w = update.w;
  double spent = 0;
  for (Index first = 0; first < w.count(); first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, w.count());
    Reach reach = base.reachOf(w.rows(first, end));
    const Vectors<Scalar> y = base.vectorsFor(end - first, job.memory.substitution);
    base.clear(y, &reach);
    base.forwardSparse(y, w, first, end, m_base->scaleOrNull(), reach, job);
    const Span<const RealOf<Scalar>> sigma(&update.sigma[first], update.sigma.data() + end);
    if (!m_product.add(base.problem().size(), std::move(reach.positions), y, sigma, growth, oldPivot))
      return findNegativePivot(kVanished * kEpsilon<Scalar>), false;
    const auto entries = static_cast<double>(m_product.entries());
    spent += cost::solveSeconds(reach.entries / 2 + entries, end - first);
    // The columns that are left will cost at least what these have.
    if (heedsCost && (entries > mostEntries || spent / end * (w.count() - end) > factorization)) return false;
  }
  m_steps.push_back(std::move(update));

  const auto& pivots = m_product.pivots();
  m_changesInertia = std::any_of(pivots.begin(), pivots.end(), [](const auto& pivot) {
    return (std::real(pivot.now.a) < 0) != (std::real(pivot.old.a) < 0);
  });
  return !m_changesInertia || !findNegativePivot(0);
}

template <class Scalar>
bool UpdatedFactor<Scalar>::findNegativePivot(double share) {
  const Form form = decomposition().problem().form;
  if (form.withDiagonal || !form.hermitian) return false;
  for (const auto& pivot : m_product.pivots()) {
    if (std::real(pivot.now.a) <= share * pivot.peak) m_negativePivot = decomposition().pivotOrder()[pivot.position];
    if (m_negativePivot != kNone) return true;
  }
  return false;
}

template <class Scalar>
bool UpdatedFactor<Scalar>::rebuild(bool heedsCost, const Job& job) {
  m_product.clear();
  m_steps.clear();
  m_negativePivot = kNone;
  const double growth = m_holdsUnmergeable ? mostGrowthOfUnmergeable<Scalar>() : mostGrowth<Scalar>();
  return append(m_difference.asUpdate(), growth, heedsCost, job);
}

template <class Scalar>
bool UpdatedFactor<Scalar>::add(const RankUpdate<Scalar>& update, const Job& job) {
  bool meetsEarlier = false;
  for (Index col = 0; col < update.w.count(); ++col)
    meetsEarlier |= m_difference.add({update.w, col}, update.sigma[col]);
  const auto isZero = [](RealOf<Scalar> sigma) { return sigma == 0; };
  if (isBase() || std::all_of(update.sigma.begin(), update.sigma.end(), isZero)) return true;
  // A penalty that is taken off, or doubled, cancels in the product form. In m_difference that is exact.
  return append(update, mostGrowth<Scalar>(), true, job) || (meetsEarlier && rebuild(true, job));
}

template <class Scalar>
bool UpdatedFactor<Scalar>::hold(LowRankTerms<Scalar> terms, bool unmergeable, const Job& job) {
  m_difference = std::move(terms);
  m_holdsUnmergeable = unmergeable;
  if (!rebuild(false, job)) return false;
  m_heldEntries = m_product.entries();
  return true;
}

template <class Scalar>
void UpdatedFactor<Scalar>::write(FrameWriter& out) const {
  out.put(m_heldEntries);
  out.putByte(m_holdsUnmergeable);
  writeTerms(out, m_difference);
  out.put(static_cast<std::uint32_t>(m_steps.size()));
  for (const RankUpdate<Scalar>& step : m_steps) writeUpdate(out, step);
}

template <class Scalar>
bool UpdatedFactor<Scalar>::read(FrameReader& in, const Job& job) {
  const Index size = m_base->problem().size();
  m_heldEntries = in.get<Offset>();
  m_holdsUnmergeable = in.getFlag();
  m_difference = readTerms<Scalar>(in, size);
  requireValid(!isBase(), "its updates are empty");
  bool isStable = true;
  for (auto left = in.get<std::uint32_t>(); left > 0; --left) {
    RankUpdate<Scalar> step = readUpdate<Scalar>(in, size);
    // Each has been stable before, but another processor rounds differently.
    isStable = isStable && append(std::move(step), 2 * mostGrowthOfUnmergeable<Scalar>(), false, job);
  }
  return isStable;
}

template <class Scalar>
Eigen::DagStatistics UpdatedFactor<Scalar>::statistics() const {
  Eigen::DagStatistics result = m_base->statistics();
  for (const RankUpdate<Scalar>& step : m_steps) result.updatedColumns += step.w.count();
  result.bytesNeeded += static_cast<Offset>(m_product.bytes());
  return result;
}

template <class Scalar>
void UpdatedFactor<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  decomposition().solve({Sweeps::Both, m_base->scaleOrNull(), nullptr, &m_product}, b, x, job);
}

template <class Scalar>
double UpdatedFactor<Scalar>::errorLeftAlone() const {
  return isIndefinite() ? 0 : kAfterUpdates;
}

template <class Scalar>
bool UpdatedFactor<Scalar>::writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const {
  if (use == PivotUse::Shown && (!isInShownOrder() || m_base->findings.twoByTwoPivots > 0)) return false;
  m_base->writePivots(PivotUse::Determinant, pivots);
  const Decomposition<Scalar>& base = decomposition();
  const bool moved = &base.order() != &base.pivotOrder();
  const Array<Index> shown = moved ? inversePermutation(base.order()) : Array<Index>();
  Scalar* const diagonal = pivots.diagonal;
  for (const auto& pivot : m_product.pivots()) {
    const Index k = moved ? shown[base.pivotOrder()[pivot.position]] : pivot.position;
    diagonal[k] = base.problem().form.withDiagonal ? pivot.now.a : diagonal[k] * std::sqrt(pivot.now.a / pivot.old.a);
    if (pivot.isPair) pivots.subdiagonal[k] = pivot.now.b, diagonal[k + 1] = pivot.now.c;
  }
  if (use == PivotUse::Shown) m_base->showPivots(pivots);
  return true;
}

template <class Scalar>
bool UpdatedFactor<Scalar>::solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  decomposition().solve({half, m_base->scaleOrNull(), &decomposition().order(), &m_product}, b, x, job);
  return true;
}

// A penalty comes with a load as large as itself, which L^-1 spreads and the product form then has to cancel.
template <class Scalar>
bool UpdatedFactor<Scalar>::hasRoughHalves() const {
  const auto& pivots = m_product.pivots();
  return std::any_of(pivots.begin(), pivots.end(), [growth = mostGrowth<Scalar>()](const auto& pivot) {
    return pivot.peak > growth * magnitude(pivot.old.a);
  });
}

// Each term takes u u' / tau from the inverse, where u is w times the inverse so far and tau = 1 / sigma + w'u
// (Sherman and Morrison).
template <class Scalar>
bool UpdatedFactor<Scalar>::estimateInverseDiagonal(Scalar* diagonal, const Job& job) const {
  if (m_base->isIndefinite() && m_base->spoilsInverse(job)) return false;
  const Index size = m_base->problem().size();
  const bool hermitian = m_base->problem().form.hermitian;
  std::copy_n(m_base->inverse(false, job).diagonal.begin(), size, diagonal);
  const RankUpdate<Scalar> terms = m_difference.asUpdate();
  const SparseColumns<Scalar>& w = terms.w;
  checkMemory(static_cast<double>(size) * w.count() * sizeof(Scalar), job.settings.options.memoryLimit);
  Array<Scalar> numbers(Offset{size} * w.count());
  Array<double> largest(size);
  const Columns<Scalar> u{numbers.data(), size, w.count()};
  decomposition().solveSparse(w, m_base->scaleOrNull(), u, job);
  for (Index term = 0; term < w.count(); ++term) {
    const auto alongW = [&](const Scalar* vector) {
      Scalar sum = 0;
      for (Offset p = w.start[term]; p < w.start[term + 1]; ++p)
        sum += times(mirror(w.value[p], hermitian), vector[w.row[p]]);
      return sum;
    };
    const Scalar* const own = u.column(term);
    const Scalar tau = 1 / terms.sigma[term] + alongW(own);
    for (Index k = 0; k < size; ++k) {
      largest[k] = std::max<double>(largest[k], magnitude(diagonal[k]));
      diagonal[k] -= over(times(own[k], mirror(own[k], hermitian)), tau);
    }
    for (Index later = term + 1; later < w.count(); ++later) {
      const Scalar share = over(alongW(u.column(later)), tau);
      for (Index k = 0; k < size; ++k) u.column(later)[k] -= times(own[k], share);
    }
  }
  const double growth = mostGrowth<Scalar>();
  for (Index k = 0; k < size; ++k) {
    if (!(largest[k] <= growth * magnitude(diagonal[k])))
      diagonal[k] = std::numeric_limits<RealOf<Scalar>>::quiet_NaN();
  }
  return true;
}

DAGCHOL_INSTANTIATE(UpdatedFactor);

}  // namespace dagchol
