// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/columns/column_factor.h"
#include "factor/decomposition.h"

namespace dagchol {

/// A Decomposition in compressed columns, for a very sparse L. Each column is a node, and the order is the caller's.
template <class Scalar>
class ColumnDecomposition final : public Decomposition<Scalar> {
  using Real = RealOf<Scalar>;

 public:
  /// `tree` is the elimination tree of `order`.
  ColumnDecomposition(Layout analysed, Array<Index> order, const EliminationTree& tree);
  std::unique_ptr<Decomposition<Scalar>> clone() const override { return std::make_unique<ColumnDecomposition>(*this); }

  const ColumnStructure& structure() const { return m_factor.structure; }
  const Array<Index>& analysedOrder() const override { return structure().order; }
  const Array<Index>& pivotOrder() const override { return structure().order; }
  const Array<Index>& positions() const override { return structure().position; }
  double factorizationSeconds() const override { return 0; }
  double solveSeconds(Offset vectors) const override {
    return vectors == 1 ? 0 : Decomposition<Scalar>::solveSeconds(vectors);
  }
  Outline outline() const override;
  void read(FrameReader& in, bool pivoted, const Job& job) override;

  Pivots<Scalar> pivots() const override { return {m_factor.pivots.data(), nullptr, structure().size(), false}; }
  void write(FrameWriter& out) const override;
  bool growthIsWithin(RowSizes<Real> sizes, double growth, const Executor& executor) const override;

  void solve(const Substitution<Scalar>& how, Columns<const Scalar> b, Columns<Scalar> x,
             const Job& job) const override;
  Reach reachOf(Span<const Index> unknowns) const override;
  Vectors<Scalar> vectorsFor(Index count, RawBuffer& memory) const override;
  void clear(Vectors<Scalar> y, const Reach* reach) const override;
  void forward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const override;
  void divide(Vectors<Scalar> y, const Reach& reach) const override;
  void backward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const override;
  void invert(Scalar* diagonal, Scalar* offDiagonal, const Job& job) const override;

  Offset entriesOfL() const override;
  void writePatternOfL(const Array<Index>& order, SparseArrays<Scalar> lower) const override;
  void writeValuesOfL(const Array<Index>& order, const Real* scale, SparseArrays<Scalar> lower,
                      const Job& job) const override;

 private:
  Index compute(const Values<Scalar>& values, FactorizeRequest request, Progress& progress, const Job& job) override;

  ColumnFactor<Scalar> m_factor;
};

}  // namespace dagchol
