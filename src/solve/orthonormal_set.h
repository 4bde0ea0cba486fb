// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "support/array.h"
#include "support/scalar.h"
#include "support/types.h"

namespace dagchol {

/// Orthonormal vectors Q, without their zeros: where a null space has many vectors, most are sparse.
template <class Scalar>
class OrthonormalSet {
 public:
  explicit OrthonormalSet(Index size) : m_size(size) {}

  /// Makes an independent vector orthogonal to the set and of length one, and then includes it. That is Gram-Schmidt,
  /// which combines whole vectors and so keeps their small entries accurate.
  void orthonormalizeAndInclude(Scalar* vector);
  /// For a vector that is so already.
  void include(const Scalar* vector);
  /// x -= Q Q^* x, with the conjugate of Q if so asked.
  void removeFrom(Scalar* x, bool conjugate) const;

 private:
  struct Vector {
    Array<Index> rows;
    Array<Scalar> values;
  };

  Index m_size;
  Array<Vector> m_vectors;
};

}  // namespace dagchol
