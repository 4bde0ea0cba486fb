// SPDX-License-Identifier: MPL-2.0
// The selected inverse of a BorderedFactor.
#include <numeric>

#include "bordered/bordered_factor.h"
#include "rank/stability.h"

namespace dagchol {
namespace {

/// A term that follows from others, as the last tie of a ring does, has a pivot p near 1 / sigma. Its 1 / p cancels in
/// the entries of A's unknowns, with an error of epsilon / p. Leaving the term out changes them by p. The two meet
/// here.
template <class Scalar>
double leastPivotKept() {
  return std::sqrt(double{kEpsilon<Scalar>});
}

/// `size` counts A's unknowns, which precede the multipliers.
template <class Scalar>
bool hasCancelled(const Values<Scalar>& inverse, Index size) {
  const auto larger = [](double most, Scalar value) { return std::max<double>(most, magnitude(value)); };
  const auto border = inverse.diagonal.begin() + size;
  return std::accumulate(border, inverse.diagonal.end(), 0.0, larger) * leastPivotKept<Scalar>() >
         std::accumulate(inverse.diagonal.begin(), border, 1.0, larger);
}

template <class Scalar>
DirectFactor<Scalar> withoutRedundantTerms(DirectFactor<Scalar> factor, Index size) {
  // The units of the pivots and those of the inverse may differ by a little.
  constexpr double kMargin = 16;
  const Pivots<Scalar> pivots = factor.decomposition->pivots();
  const auto isTiny = [](Scalar value) { return magnitude(value) < kMargin * leastPivotKept<Scalar>(); };
  const auto isRedundant = [&](Index k) {
    return factor.decomposition->pivotOrder()[k] >= size && isTiny(pivots.diagonal[k]) && isTiny(pivots.subdiagonal[k]);
  };
  Array<Index> positions;
  for (Index k = 0, end = 0; k < pivots.count; k = end) {
    end = k + 1 + pivots.startsPair(k);
    for (Index j = k; j < end && isRedundant(k) && isRedundant(end - 1); ++j) positions.push_back(j);
  }
  factor.decomposition->pivoting()->replacePivots(positions, 0);
  return factor;
}

}  // namespace

// An unknown that is tied to one under a penalty can hardly move, though its own row is of ordinary size.
template <class Scalar>
void BorderedFactor<Scalar>::mendTinyColumns(Values<Scalar>& inverse, const Job& job) const {
  const Pattern& pattern = *m_matrix.pattern;
  Array<Index> tiny;
  for (const Index k : m_matrix.tied) {
    if (magnitude(inverse.diagonal[k]) * mostGrowth<Scalar>() < 1) tiny.push_back(k);
  }
  Array<Scalar> memory(Offset{pattern.size()} * std::min(sizeOf(tiny), Vectors<Scalar>::kMostWidth));
  for (auto first = tiny.begin(); first != tiny.end();) {
    const Array<Index> batch(first, first + std::min<Offset>(tiny.end() - first, Vectors<Scalar>::kMostWidth));
    first += sizeOf(batch);
    const Columns<Scalar> x{memory.data(), pattern.size(), sizeOf(batch)};
    SparseColumns<Scalar>::unitVectors(spanOf(batch)).scatterInto(x, pattern.size());
    solveBordered(x, job);
    const Array<Index> place = placesAmong(batch, pattern.size());
    for (Index col = 0; col < pattern.size(); ++col) {
      if (place[col] != kNone) inverse.diagonal[col] = x.column(place[col])[col];
      if (m_form.hermitian) inverse.diagonal[col] = std::real(inverse.diagonal[col]);
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const Index row = pattern.row[e];
        if (place[col] != kNone) inverse.offDiagonal[e] = x.column(place[col])[row];
        if (place[row] != kNone) inverse.offDiagonal[e] = mirror(x.column(place[row])[col], m_form.hermitian);
      }
    }
  }
}

template <class Scalar>
std::optional<Values<Scalar>> BorderedFactor<Scalar>::inverse(Pattern& pattern, const Job& job) const {
  const Pattern& bordered = *m_matrix.pattern;
  const Index size = m_matrix.unknowns();
  Values<Scalar> all = m_inner.inverse(true, job);
  if (hasCancelled(all, size)) all = withoutRedundantTerms(m_inner, size).inverse(true, job);
  if (hasCancelled(all, size)) return std::nullopt;
  mendTinyColumns(all, job);
  pattern = {{0}, {}, {bordered.hasDiagonal.begin(), bordered.hasDiagonal.begin() + size}};
  Values<Scalar> result;
  for (Index col = 0; col < size; ++col) {
    const RealOf<Scalar> own = m_matrix.scale[col];
    result.diagonal.push_back(all.diagonal[col] * own * own);
    for (Index e = bordered.start[col]; e < bordered.start[col + 1] && bordered.row[e] < size; ++e) {
      pattern.row.push_back(bordered.row[e]);
      result.offDiagonal.push_back(all.offDiagonal[e] * own * m_matrix.scale[bordered.row[e]]);
    }
    pattern.start.push_back(pattern.entries());
  }
  return result;
}

#define DAGCHOL_DEFINE(Scalar) \
  template std::optional<Values<Scalar>> BorderedFactor<Scalar>::inverse(Pattern&, const Job&) const;
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
