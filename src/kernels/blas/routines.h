// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cblas.h>

#include "kernels/blas/blas_call.h"
#include "kernels/block.h"

extern "C" {
void spotrf_(const char*, const blasint*, void*, const blasint*, blasint*, std::size_t);
void dpotrf_(const char*, const blasint*, void*, const blasint*, blasint*, std::size_t);
void cpotrf_(const char*, const blasint*, void*, const blasint*, blasint*, std::size_t);
void zpotrf_(const char*, const blasint*, void*, const blasint*, blasint*, std::size_t);
}

namespace dagchol::blas {

/// The routine for Scalar, of those for float, double and their complex types.
template <class Scalar, class S, class D, class C, class Z>
auto routine([[maybe_unused]] S s, [[maybe_unused]] D d, [[maybe_unused]] C c, [[maybe_unused]] Z z) {
  if constexpr (std::is_same_v<Scalar, float>) return s;
  if constexpr (std::is_same_v<Scalar, double>) return d;
  if constexpr (std::is_same_v<Scalar, std::complex<float>>) return c;
  if constexpr (std::is_same_v<Scalar, std::complex<double>>) return z;
}

/// CBLAS takes real factors by value and complex ones by address.
template <class Scalar>
auto factor(const Scalar& value) {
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

inline CBLAS_TRANSPOSE transposition(bool hermitian) { return hermitian ? CblasConjTrans : CblasTrans; }

/// dest = beta dest - left right'. Every view is stored by rows.
template <class Scalar>
void gemm(Block<Scalar> dest, Block<Scalar> left, Block<Scalar> right, Scalar beta, bool hermitian) {
  const BlasCall call;
  const Scalar alpha(-1);
  routine<Scalar>(cblas_sgemm, cblas_dgemm, cblas_cgemm, cblas_zgemm)(
      CblasRowMajor, CblasNoTrans, transposition(hermitian), dest.rows, dest.cols, left.cols, factor(alpha), left.data,
      leading(left), right.data, leading(right), factor(beta), dest.data, leading(dest));
}

/// dest = dest (triangle')^-1, for a lower triangle with its own diagonal.
template <class Scalar>
void trsm(Block<Scalar> dest, Block<Scalar> triangle, bool hermitian) {
  const BlasCall call;
  const Scalar alpha(1);
  routine<Scalar>(cblas_strsm, cblas_dtrsm, cblas_ctrsm, cblas_ztrsm)(
      CblasRowMajor, CblasRight, CblasLower, transposition(hermitian), CblasNonUnit, dest.rows, dest.cols,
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
  routine<Scalar>(spotrf_, dpotrf_, cpotrf_, zpotrf_)("U", &size, block.data, &stride, &info, 1);
  return info - 1;
}

}  // namespace dagchol::blas
