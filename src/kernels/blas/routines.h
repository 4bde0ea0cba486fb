// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "kernels/blas/blas_call.h"
#include "kernels/blas/openblas.h"
#include "kernels/block.h"

namespace dagchol::blas {

template <class Scalar>
const Routines<Scalar>& routines() {
  return std::get<Routines<Scalar>>(openBlas()->routines);
}

template <class Scalar>
Factor<Scalar> factor(const Scalar& value) {
  if constexpr (kIsComplex<Scalar>) {
    return &value;
  } else {
    return value;
  }
}

template <class Scalar>
blasint leading(const Block<Scalar>& block) {
  return static_cast<blasint>(block.stripStride / kParts<Scalar>);
}

inline Flag transposition(bool hermitian) { return hermitian ? kConjugateTransposed : kTransposed; }

/// dest = beta dest - left right'. Every view is stored by rows.
template <class Scalar>
void gemm(Block<Scalar> dest, Block<Scalar> left, Block<Scalar> right, Scalar beta, bool hermitian) {
  const BlasCall call;
  const Scalar alpha(-1);
  routines<Scalar>().gemm(kRowMajor, kAsItIs, transposition(hermitian), dest.rows, dest.cols, left.cols, factor(alpha),
                          left.data, leading(left), right.data, leading(right), factor(beta), dest.data, leading(dest));
}

/// dest = dest (triangle')^-1, for a lower triangle with its own diagonal.
template <class Scalar>
void trsm(Block<Scalar> dest, Block<Scalar> triangle, bool hermitian) {
  const BlasCall call;
  const Scalar alpha(1);
  routines<Scalar>().trsm(kRowMajor, kRight, kLower, transposition(hermitian), kOwnDiagonal, dest.rows, dest.cols,
                          factor(alpha), triangle.data, leading(triangle), dest.data, leading(dest));
}

/// block = L L^H. Returns the first pivot that is not positive, or kNone.
template <class Scalar>
Index potrf(Block<Scalar> block) {
  const BlasCall call;
  const blasint size = block.cols;
  const blasint stride = leading(block);
  blasint info = 0;
  // A lower triangle by rows is an upper triangle by columns.
  routines<Scalar>().potrf("U", &size, block.data, &stride, &info, 1);
  return info - 1;
}

}  // namespace dagchol::blas
