// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/factors.h"

namespace dagchol {

/// The memory of a query, in either precision.
template <class Scalar>
struct QueryMemory {
  SolveMemory<Scalar> full;
  SolveMemory<SingleOf<Scalar>> single;
  /// A right-hand side that its solution overwrites.
  Buffer<Scalar> original;
};

/// Answers that take solves, each from the cheapest of the factors that gives it in full accuracy. Where none has
/// succeeded, the answer is NaN.
template <class Scalar>
class Queries {
 public:
  using Real = RealOf<Scalar>;

  Queries(const Factors<Scalar>& factors, const Settings& settings, QueryMemory<Scalar>& memory)
      : m_factors(factors), m_settings(settings), m_memory(memory), m_size(factors.matrix().pattern().size()) {}

  /// Refines if the factor or the caller's target calls for it.
  void solve(Columns<const Scalar> b, Columns<Scalar> x) const;
  Eigen::DagSolveReport solveAndRefine(Columns<const Scalar> b, Columns<Scalar> x) const;
  void solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const;
  /// Any but Sweeps::Both.
  void sweep(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x) const;

  Values<Scalar> inverse(bool withOffDiagonal) const;
  void inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const;
  Real reciprocalCondition() const;
  void nullSpace(Columns<Scalar> basis) const;

 private:
  /// Calls visit(system, executor) with this factor, or for null with the main one and what is kept beside it.
  template <class Visit>
  auto withSystem(const Factorizer<Scalar>* factorizer, Offset vectors, const Visit& visit) const;
  bool isPlain() const;
  void fillWithNaN(Columns<Scalar> x, Offset rows) const;

  const Factors<Scalar>& m_factors;
  const Settings& m_settings;
  QueryMemory<Scalar>& m_memory;
  Index m_size;
};

}  // namespace dagchol
