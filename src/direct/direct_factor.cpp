// SPDX-License-Identifier: MPL-2.0
#include "direct/direct_factor.h"

#include "matrix/index_array.h"
#include "rank/stability.h"

namespace dagchol {
namespace {

constexpr Offset kVectorsOfRefinement = 8;
constexpr Offset kVectorsOfPivoting = 6;
/// The share of the digits that the inverse may lose to a low pivot threshold.
constexpr double kDigitsLostByPivoting = 1.0 / 3;

/// Makes the solve leave out some pivots.
template <class Scalar>
class PinnedPivots final : public BetweenSweeps<Scalar> {
 public:
  PinnedPivots(const Array<Index>& unknowns, const Array<Index>& position)
      : m_unknowns(unknowns), m_position(position) {}

  void afterForward(Vectors<Scalar> y) const override {
    for (const Index unknown : m_unknowns) std::fill_n(y.row(m_position[unknown]), y.rowStride(), 0);
  }
  void beforeBackward(Vectors<Scalar> /*y*/) const override {}

 private:
  const Array<Index>& m_unknowns;
  const Array<Index>& m_position;
};

}  // namespace

template <class Scalar>
Eigen::DagStatistics DirectFactor<Scalar>::statistics() const {
  Eigen::DagStatistics result = decomposition->statistics();
  result.twoByTwoPivots = findings.twoByTwoPivots;
  result.doubtfulPivots = sizeOf(findings.doubtful);
  // What the analysis could not foresee: the vectors of refinement and equilibration, and the scaled copy of A.
  const Offset size = problem().size();
  Offset numbers = findings.indefinite || !findings.doubtful.empty() ? kVectorsOfRefinement * size : 0;
  if (decomposition->isPivoted()) numbers += kVectorsOfPivoting * size + problem().pattern->entries();
  result.bytesNeeded += numbers * Offset{sizeof(Scalar)};
  return result;
}

template <class Scalar>
double DirectFactor<Scalar>::scaleOf(Index unknown, Scalar diagonal) const {
  if (!scale.empty()) return scale[unknown];
  const double size = rowSizes.empty() ? magnitude(diagonal) : rowSizes[unknown];
  return size > 0 ? 1 / std::sqrt(size) : 1;
}

template <class Scalar>
bool DirectFactor<Scalar>::writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const {
  if (hasSchurVariables()) return false;
  const Pivots<Scalar> stored = decomposition->pivots();
  const Array<Index>& unknowns = decomposition->order();
  const Array<Index>& position = decomposition->positions();
  const bool takesRoots = !problem().form.withDiagonal && !stored.areRoots;
  for (Index k = 0; k < stored.count; ++k) {
    const Scalar pivot = stored.diagonal[position[unknowns[k]]];
    pivots.diagonal[k] = takesRoots ? std::sqrt(pivot) : pivot;
    pivots.subdiagonal[k] = stored.subdiagonal ? stored.subdiagonal[k] : Scalar(0);
  }
  for (const Real factor : scale) pivots.exponent -= 2 * std::ilogb(factor);
  if (use == PivotUse::Shown) showPivots(pivots);
  return true;
}

template <class Scalar>
void DirectFactor<Scalar>::showPivots(PivotArrays<Scalar>& pivots) const {
  const Array<Index>& unknowns = decomposition->order();
  for (Index k = 0; k < sizeOf(scale); ++k) {
    const Real own = scale[unknowns[k]];
    pivots.diagonal[k] = unscaledPivot(pivots.diagonal[k], own, own);
    if (k + 1 < sizeOf(scale))
      pivots.subdiagonal[k] = unscaledPivot(pivots.subdiagonal[k], own, scale[unknowns[k + 1]]);
  }
  for (const SplitPair<Scalar>& pair : split.pairs) {
    pivots.diagonal[pair.position] = pair.first;
    pivots.diagonal[pair.position + 1] = pair.second;
    pivots.subdiagonal[pair.position] = 0;
  }
}

template <class Scalar>
bool DirectFactor<Scalar>::solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  const auto applyMultipliers = [&](Real sign) {
    for (const SplitPair<Scalar>& pair : split.pairs) {
      for (Offset r = 0; r < x.count && pair.isMild; ++r)
        x.column(r)[pair.position + 1] += sign * pair.multiplier * x.column(r)[pair.position];
    }
  };
  if (half == Sweeps::Backward && !split.pairs.empty()) {
    for (Offset r = 0; r < x.count && b.data != x.data; ++r) std::copy_n(b.column(r), problem().size(), x.column(r));
    applyMultipliers(1);
    b = {x.data, x.stride, x.count};
  }
  decomposition->solve({half, scaleOrNull(), &order()}, b, x, job);
  if (half == Sweeps::Forward) applyMultipliers(-1);
  return true;
}

template <class Scalar>
SolveResult DirectFactor<Scalar>::solve(const MatrixOperator<Scalar>& matrix, const SolveCare& care,
                                        Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  const auto solvePinned = [&](Columns<const Scalar> from, Columns<Scalar> to) {
    const PinnedPivots<Scalar> pinned(findings.doubtful, decomposition->positions());
    decomposition->solve({Sweeps::Both, scaleOrNull(), nullptr, &pinned}, from, to, job);
  };
  return withSystem<Scalar>(matrix, *this, job, [&](const System<Scalar>& system) {
    return solveChecked(system, {findings.doubtful, solvePinned, &findings.free}, care, b, x, job.memory,
                        *job.executorFor(solveSeconds(b.count)));
  });
}

template <class Scalar>
Values<Scalar> DirectFactor<Scalar>::inverse(bool withOffDiagonal, const Job& job) const {
  const Pattern& pattern = *problem().pattern;
  Values<Scalar> result{Array<Scalar>(pattern.size()), Array<Scalar>(withOffDiagonal ? pattern.entries() : 0)};
  decomposition->invert(result.diagonal.data(), withOffDiagonal ? result.offDiagonal.data() : nullptr, job);
  for (Index col = 0; col < sizeOf(scale); ++col) {
    result.diagonal[col] = result.diagonal[col] * scale[col] * scale[col];
    for (Index e = pattern.start[col]; withOffDiagonal && e < pattern.start[col + 1]; ++e)
      result.offDiagonal[e] = result.offDiagonal[e] * scale[col] * scale[pattern.row[e]];
  }
  return result;
}

template <class Scalar>
bool DirectFactor<Scalar>::spoilsInverse(const Job& job) const {
  if (decomposition->isPivoted())
    return job.settings.options.pivotThreshold < std::pow(kEpsilon<Scalar>, kDigitsLostByPivoting / 2);
  return !rowSizes.empty() && !decomposition->growthIsWithin({rowSizes.data()}, std::sqrt(mostGrowth<Scalar>()) / 2,
                                                             *job.executorFor(decomposition->factorizationSeconds()));
}

template <class Scalar>
void DirectFactor<Scalar>::writeComplement(Columns<Scalar> complement) const {
  const Array<Index>& schur = problem().constraints->schur;
  const bool hermitian = problem().form.hermitian;
  decomposition->copyComplement(complement);
  for (Index col = 0; col < sizeOf(schur); ++col) {
    for (Index row = col; row < sizeOf(schur); ++row) {
      Scalar value = complement.column(col)[row];
      if (!scale.empty()) value = value / scale[schur[row]] / scale[schur[col]];
      if (row == col && hermitian) value = std::real(value);
      complement.column(row)[col] = mirror(value, hermitian);
      complement.column(col)[row] = value;
    }
  }
}

template <class Scalar>
void DirectFactor<Scalar>::writeL(bool withPattern, SparseArrays<Scalar> lower, const Job& job) const {
  if (withPattern) decomposition->writePatternOfL(order(), lower);
  decomposition->writeValuesOfL(order(), scaleOrNull(), lower, job);
  // The first column of a pair has the row of the second, and then the same rows.
  for (const SplitPair<Scalar>& pair : split.pairs) {
    const Offset first = read(lower.start, pair.position);
    const Offset second = read(lower.start, pair.position + 1);
    lower.values[first] = pair.multiplier;
    for (Offset p = first + 1; p < second; ++p)
      lower.values[p] += times(pair.multiplier, lower.values[second + p - first - 1]);
  }
}

DAGCHOL_INSTANTIATE(DirectFactor);

}  // namespace dagchol
