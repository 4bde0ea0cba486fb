// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/solver.h"
#include "solve/sparse_columns.h"

namespace dagchol {

/// The paths of the tree from some unknowns to the roots. A forward solve with a right-hand side at those unknowns
/// visits nothing else, and nor does a backward solve for them.
struct Reach {
  /// A 1 for each node on them. In a factor in columns, each column is a node.
  Array<char> marks;
  /// Those nodes, and the positions of their pivots. Both ascend.
  Array<Index> nodes;
  Array<Index> positions;
  /// Of L.
  double entries = 0;
};

/// Solves that touch only the parts of a factor, and of their workspace, that sparse vectors reach.
template <class Scalar>
class PathSolver {
 public:
  using Real = RealOf<Scalar>;

  PathSolver(const Factorizer<Scalar>& factorizer, const Settings& settings, SolveMemory<Scalar>& memory);

  Reach reachOf(Span<const Index> unknowns) const;

  /// L^-1 P S b for the columns [first, end) of `b`, at most Vectors::kMostWidth. It is valid on `reach`, which must
  /// cover them, until the memory is used again.
  Vectors<Scalar> forward(const SparseColumns<Scalar>& b, Index first, Index end, const Reach& reach) const;

  /// x = A^-1 b, without refinement. The factor must be nodal.
  void solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const;

  /// The block of A^-1 at these rows and columns.
  void inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const;

 private:
  Real scaleOf(Index unknown) const { return m_factorizer.scale() ? m_factorizer.scale()[unknown] : 1; }
  std::shared_ptr<const Executor> executorFor(const Reach& reach, Index vectors) const;
  Vectors<Scalar> vectorsFor(Index count) const;
  void clear(const Reach& reach, Vectors<Scalar> y) const;
  /// Into vectors that are zero on the reach.
  void forwardInto(Vectors<Scalar> y, const SparseColumns<Scalar>& b, Index first, Index end, const Reach& reach) const;
  void divide(const Reach& reach, Vectors<Scalar> y) const;
  void backward(const Reach& reach, Vectors<Scalar> y) const;
  void smallInverseBlock(const Array<Index>& unknowns, const Array<Index>& rows, const Array<Index>& cols,
                         Columns<Scalar> block) const;

  const Factorizer<Scalar>& m_factorizer;
  const Plan<Scalar>& m_plan;
  const Settings& m_settings;
  SolveMemory<Scalar>& m_memory;
  Array<Index> m_positionInColumns;
  const Array<Index>& m_position;
};

}  // namespace dagchol
