// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"
#include "factor/nodal/tasks/factorize.h"
#include "support/uncopied.h"

namespace dagchol {

/// A Decomposition in nodal matrices, which the tasks of the block DAG compute.
template <class Scalar>
class NodalDecomposition final : public PivotingDecomposition<Scalar> {
  using Real = RealOf<Scalar>;

 public:
  /// `callersOrder` is empty, or an order with the same L that the caller is shown in place of the nodes' own.
  NodalDecomposition(Layout analysed, SymbolicFactor symbolic, const Kernels<Scalar>& kernels,
                     Array<Index> callersOrder, const ForkJoin& loops);
  std::unique_ptr<Decomposition<Scalar>> clone() const override { return std::make_unique<NodalDecomposition>(*this); }

  const Array<Index>& analysedOrder() const override {
    return m_callersOrder.empty() ? m_factor.symbolic.tree.order : m_callersOrder;
  }
  const Array<Index>& pivotOrder() const override { return m_factor.order(); }
  const Array<Index>& positions() const override { return m_position; }
  double factorizationSeconds() const override { return m_factor.symbolic.seconds * kFlopCost<Scalar>; }
  Outline outline() const override;
  LastOrder lastOrder(bool withNodes) const override;
  std::unique_ptr<SpareMemory> giveMemory() override;
  void takeMemory(std::unique_ptr<SpareMemory> memory) override;
  void releaseWorkspace() override { m_memory.reset(); }
  void read(FrameReader& in, bool pivoted, const Job& job) override;
  bool isPivoted() const override { return m_factor.pivoted; }
  void releaseDelays() override { m_factor.releaseWidenedNodes(); }
  void replacePivots(const Array<Index>& positions, Scalar value) override;

  Pivots<Scalar> pivots() const override;
  void write(FrameWriter& out) const override;
  bool growthIsWithin(RowSizes<Real> sizes, double growth, const Executor& executor) const override;

  void solve(const Substitution<Scalar>& how, Columns<const Scalar> b, Columns<Scalar> x,
             const Job& job) const override;
  bool solvesWithL() const override { return !m_factor.pivoted; }
  void solveSparse(const SparseColumns<Scalar>& b, const Real* scale, Columns<Scalar> x, const Job& job) const override;
  Reach reachOf(Span<const Index> unknowns) const override;
  Vectors<Scalar> vectorsFor(Index count, RawBuffer& memory) const override;
  void clear(Vectors<Scalar> y, const Reach* reach) const override;
  void forward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const override;
  void divide(Vectors<Scalar> y, const Reach& reach) const override;
  void backward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const override;
  void invert(Scalar* diagonal, Scalar* offDiagonal, const Job& job) const override;
  void copyComplement(Columns<Scalar> complement) const override;

  Offset entriesOfL() const override;
  void writePatternOfL(const Array<Index>& order, SparseArrays<Scalar> lower) const override;
  void writeValuesOfL(const Array<Index>& order, const Real* scale, SparseArrays<Scalar> lower,
                      const Job& job) const override;

 private:
  struct Memory final : SpareMemory {
    /// Those of the nodal matrices, while no factor has them.
    Buffer<Real> entries;
    Workspace<Scalar> workspace;
  };

  Index compute(const Values<Scalar>& values, FactorizeRequest request, Progress& progress, const Job& job) override;
  /// The first Schur variable whose column of the complement is not finite, or kNone. No pivot would notice it.
  Index firstBadSchurVariable() const;
  /// Brings the positions and the statistics up to date with finished numbers.
  void finish();

  NodalFactor<Scalar> m_factor;
  Array<Index> m_callersOrder;
  Array<Index> m_position;
  bool m_positionsAreOfPivoting = false;
  /// Whether the last factorization treated subnormal numbers as zero.
  bool m_flushed = false;
  Uncopied<std::unique_ptr<Memory>> m_memory;
};

}  // namespace dagchol
