// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>

#include "support/memory.h"
#include "support/scalar.h"

namespace dagchol {

/// One thread's temporary memory. It grows as needed and is kept for the next factorization.
template <class Scalar>
struct alignas(64) Scratch {
  using Real = RealOf<Scalar>;

  std::array<Buffer<Real>, 2> stacks;
  /// A block of L D.
  Buffer<Real> scaled;
  /// For pivoting: a copy to fall back on, candidate columns, and reciprocals of pivots.
  Buffer<Real> backup;
  Buffer<Real> candidates;
  Buffer<Scalar> inverse;
  /// Rows of a source in its destination.
  Buffer<Index> rows;
  /// For each row of the block stored at `mappedBlock`, by position, its row in that block.
  Buffer<Index> localRow;
  const Real* mappedBlock = nullptr;
};

}  // namespace dagchol
