// SPDX-License-Identifier: MPL-2.0
#include "direct/inverse_block.h"

#include <algorithm>

namespace dagchol {
namespace {

/// Up to this many unknowns, a block of the inverse is a product of forward solves. Beyond it that product costs more
/// than the backward solves that it spares.
constexpr Index kFewUnknowns = 16;

/// Y' D^-1 Y, for Y = L^-1 P S E and the unit vectors E of the ascending `unknowns`.
template <class Scalar>
void fromForwardSolves(const DirectFactor<Scalar>& factor, const Array<Index>& unknowns, const Array<Index>& rows,
                       const Array<Index>& cols, Columns<Scalar> block, const Job& job) {
  const Decomposition<Scalar>& decomposition = *factor.decomposition;
  const bool hermitian = factor.problem().form.hermitian;
  const Index count = sizeOf(unknowns);
  const Reach reach = decomposition.reachOf(spanOf(unknowns));
  const Vectors<Scalar> y = decomposition.vectorsFor(count, job.memory.substitution);
  decomposition.clear(y, &reach);
  decomposition.forwardSparse(y, SparseColumns<Scalar>::unitVectors(spanOf(unknowns)), 0, count, factor.scaleOrNull(),
                              reach, job);
  Array<Scalar> left;
  left.reserve(reach.positions.size() * count);
  for (const Index position : reach.positions) {
    for (Index r = 0; r < count; ++r) left.push_back(mirror(y.get(position, r), hermitian));
  }
  decomposition.divide(y, reach);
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
      const Scalar value = mirror(product[col * count + row], hermitian && rows[i] < cols[j]);
      block.column(j)[i] = hermitian && row == col ? Scalar(std::real(value)) : value;
    }
  }
}

}  // namespace

template <class Scalar>
void inverseBlock(const DirectFactor<Scalar>& factor, const Array<Index>& rows, const Array<Index>& cols,
                  Columns<Scalar> block, const Job& job) {
  Array<Index> unknowns = rows;
  unknowns.insert(unknowns.end(), cols.begin(), cols.end());
  std::sort(unknowns.begin(), unknowns.end());
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  if (sizeOf(unknowns) <= kFewUnknowns) return fromForwardSolves(factor, unknowns, rows, cols, block, job);

  const Decomposition<Scalar>& decomposition = *factor.decomposition;
  const RealOf<Scalar>* const scale = factor.scaleOrNull();
  const Reach wanted = decomposition.reachOf(spanOf(rows));
  const auto units = SparseColumns<Scalar>::unitVectors(spanOf(cols));
  for (Index first = 0; first < sizeOf(cols); first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, sizeOf(cols));
    const Reach reach = decomposition.reachOf(units.rows(first, end));
    const Vectors<Scalar> y = decomposition.vectorsFor(end - first, job.memory.substitution);
    decomposition.clear(y, &wanted);
    decomposition.clear(y, &reach);
    decomposition.forwardSparse(y, units, first, end, scale, reach, job);
    decomposition.divide(y, wanted);
    decomposition.backward(y, &wanted, *job.executorFor(wanted.sweepSeconds(y.width)));
    for (Index i = 0; i < sizeOf(rows); ++i) {
      const Index position = decomposition.positions()[rows[i]];
      for (Index j = first; j < end; ++j)
        block.column(j)[i] = y.get(position, j - first) * (scale ? scale[rows[i]] : 1);
    }
  }
}

#define DAGCHOL_DEFINE(Scalar)                                                                                       \
  template void inverseBlock(const DirectFactor<Scalar>&, const Array<Index>&, const Array<Index>&, Columns<Scalar>, \
                             const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
