// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "distributed/plan/solve_flow.h"
#include "distributed/spread_factor.h"

namespace dagchol::distributed {

/// Substitution with a SpreadFactor, which stays where it is.
template <class Scalar>
class SpreadSolve {
 public:
  explicit SpreadSolve(const SpreadFactor<Scalar>& factor);
  SpreadSolve(const SpreadSolve&) = delete;
  SpreadSolve& operator=(const SpreadSolve&) = delete;

  /// x = (L D L')^-1 b in the caller's numbering. Collective: every rank gives all of `b` and gets all of `x`, which
  /// may be `b`.
  void solve(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers);
  /// y = L^-1 y in pivot order, on every rank. Collective.
  void solveForward(Array<Scalar>& y, const RankWorkers& workers);

 private:
  struct Rows {
    Offset first = 0;
    Index count = 0;
  };

  /// Makes `m_x` zero, with room for `count` columns.
  void clear(Index count);
  /// Every rank gets the result.
  void sweep(bool backwardToo, const RankWorkers& workers);
  void run(const SolveFlow::Job& job) const;
  void pull(Index diagonalBlock) const;
  void forward(Index block) const;
  void backward(Index block) const;
  void divide(Index first, Index end) const;
  /// A block as the kernels take it. Unless it is on the diagonal, its rows go to `rows`.
  Trapezoid<Scalar> partOf(Index block, const Index* rows) const;

  const SpreadFactor<Scalar>& m_factor;
  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  SolveFlow m_stream;
  RankProgram m_program;
  /// The rows of each datum in `m_x`. The sums that this rank names follow the rows that one machine would have.
  Array<Rows> m_rows;
  Offset m_height;
  Array<Index> m_identity;
  Buffer<RealOf<Scalar>> m_memory;
  Vectors<Scalar> m_x;
};

}  // namespace dagchol::distributed
