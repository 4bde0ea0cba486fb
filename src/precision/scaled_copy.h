// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/pattern.h"
#include "support/memory.h"
#include "support/scalar.h"

namespace dagchol {

template <class Scalar>
using SingleOf = std::conditional_t<kIsComplex<Scalar>, std::complex<float>, float>;

/// S A S in the type `Work`, where the powers of two in S equilibrate A. An approximate factor is made from it.
template <class Scalar, class Work>
struct ScaledCopy {
  /// Chooses S, and calls round(). Returns false if A is beyond the range of `Work`.
  bool make(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor);
  void round(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor);
  /// x = S (S A S)^-1 S b, where `solve` applies that inverse in place. It takes at most Vectors::kMostWidth columns.
  void solveThrough(Columns<const Scalar> b, Columns<Scalar> x, RawBuffer& memory,
                    FunctionRef<void(Columns<Work>)> solve) const;

  Array<double> scale;
  Values<Work> values;
};

}  // namespace dagchol
