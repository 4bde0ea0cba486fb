// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/solver.h"
#include "solve/system.h"

namespace dagchol {

template <class Scalar>
using SingleOf = std::conditional_t<kIsComplex<Scalar>, std::complex<float>, float>;

/// A factor in single precision of S A S, where the powers of two in S equilibrate A. It is an approximate
/// inverse for iterative refinement, and gives the inertia.
template <class Scalar>
class SingleFactor {
 public:
  using Single = SingleOf<Scalar>;

  explicit SingleFactor(Form form) : factorizer(form) {}

  /// Takes the pattern and the constraints of `matrix`, whose values it is given later.
  void follow(const Factorizer<Scalar>& matrix);

  /// Returns false if single precision is not enough for this matrix.
  bool factorize(const Values<Scalar>& values, const Settings& settings);
  /// Rounds the matrix that `scale` gives.
  void convert(const Values<Scalar>& values, const Executor& executor);

  /// x = A^-1 b to single precision, for at most Vectors::kMostWidth columns.
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings,
                  SolveMemory<Single>& memory) const;

  /// The diagonal and subdiagonal of its D, which has the inertia of A.
  void writePivots(Scalar* diagonal, Scalar* subdiagonal) const;

  Factorizer<Single> factorizer;
  Array<double> scale;

 private:
  bool refinementConverges(const Values<Scalar>& values, const Settings& settings) const;
};

}  // namespace dagchol
