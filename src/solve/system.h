// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/matrix_operator.h"
#include "support/function_ref.h"
#include "support/memory.h"

namespace dagchol {

/// Sets x to the product of b and some matrix. They may be the same columns.
template <class Scalar>
using LinearMap = FunctionRef<void(Columns<const Scalar> b, Columns<Scalar> x)>;

/// A matrix with an approximate inverse. It is all that this folder knows of a factor, on one machine or on several.
template <class Scalar>
struct System {
  MatrixOperator<Scalar> matrix;
  /// x = A^-1 b, without refinement.
  LinearMap<Scalar> solve;
  /// The diagonal of an S that roughly equilibrates S A S.
  FunctionRef<double(Index unknown)> scaleOf;

  Index size() const { return matrix.size(); }
  void solveInPlace(Scalar* x) const { solve({x, size(), 1}, {x, size(), 1}); }
};

/// Memory that is kept from solve to solve, since fresh pages would be a fifth of the time.
struct SolveMemory {
  /// The vectors in the order and the layout of the factor.
  RawBuffer substitution;
  /// The right-hand sides in a factor's lower precision.
  RawBuffer rounded;
  RawBuffer refinement;
  RawBuffer iteration;
  /// Right-hand sides that their solutions overwrite, and that may be needed again.
  RawBuffer original;
  RawBuffer forSecondFactor;
  /// For judging a solution of a singular system.
  RawBuffer review;
  RawBuffer scales;
};

/// Room for a solve with `columns` right-hand sides. That for a few is kept, and that for many is freed afterwards.
class SolveRoom {
 public:
  SolveRoom(RawBuffer& kept, Offset columns) : m_buffer(columns <= kColumnsKept ? kept : m_passing) {}
  RawBuffer& buffer() const { return m_buffer; }

  /// `b`, or a copy in this room if `x` is going to overwrite it.
  template <class Scalar>
  Columns<const Scalar> preserve(Columns<const Scalar> b, Columns<Scalar> x, Offset rows) const {
    if (b.data != x.data) return b;
    auto* const copy = m_buffer.reserveFor<Scalar>(rows * b.count);
    for (Offset r = 0; r < b.count; ++r) std::copy_n(b.column(r), rows, copy + r * rows);
    return {copy, rows, b.count};
  }

 private:
  static constexpr Offset kColumnsKept = 2;

  RawBuffer m_passing;
  RawBuffer& m_buffer;
};

}  // namespace dagchol
