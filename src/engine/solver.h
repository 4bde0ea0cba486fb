// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/factorizer.h"
#include "solve/solve.h"

namespace dagchol {

/// The memory of a solve.
template <class Scalar>
struct SolveMemory {
  Buffer<RealOf<Scalar>> substitution;
  Buffer<Scalar> refinement;
};

/// Applies a finished factorization, in the caller's numbering and scale.
template <class Scalar>
class Solver {
 public:
  using Real = RealOf<Scalar>;

  Solver(const Factorizer<Scalar>& factorizer, const Settings& settings, SolveMemory<Scalar>& memory,
         const Middle<Scalar>* middle = nullptr)
      : m_factorizer(factorizer), m_plan(*factorizer.plan), m_settings(settings), m_memory(memory), m_middle(middle) {}

  /// x = A^-1 b, without refinement.
  void substitute(Columns<const Scalar> b, Columns<Scalar> x) const;
  /// One sweep. The halves meet in `order`, and in the scale of the L that the caller sees.
  void sweep(Sweeps sweeps, const Array<Index>& order, Columns<const Scalar> b, Columns<Scalar> x) const;
  /// The factor must be nodal.
  Values<Scalar> inverse(bool withOffDiagonal) const;

  /// For a solve with this many right-hand sides.
  std::shared_ptr<const Executor> executorFor(Offset vectors) const;

 private:
  const Factorizer<Scalar>& m_factorizer;
  const Plan<Scalar>& m_plan;
  const Settings& m_settings;
  SolveMemory<Scalar>& m_memory;
  const Middle<Scalar>* m_middle;
};

}  // namespace dagchol
