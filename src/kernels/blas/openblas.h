// SPDX-License-Identifier: MPL-2.0
#pragma once

// <cblas.h> may be another library's, so the few declarations that we need stand here.
#include <openblas_config.h>

#include <cstddef>
#include <tuple>

#include "support/scalar.h"

namespace dagchol::blas {

/// The values of CBLAS's enumerations.
enum Flag : int {
  kRowMajor = 101,
  kAsItIs = 111,
  kTransposed = 112,
  kConjugateTransposed = 113,
  kLower = 122,
  kOwnDiagonal = 131,
  kRight = 142
};

/// The results of openblas_get_parallel().
enum Threading : int { kSerial = 0, kOwnThreads = 1, kOpenMp = 2 };

/// CBLAS takes real factors by value and complex ones by address.
template <class Scalar>
using Factor = std::conditional_t<kIsComplex<Scalar>, const Scalar*, Scalar>;

template <class Scalar>
struct Routines {
  using Gemm = void(Flag, Flag, Flag, blasint, blasint, blasint, Factor<Scalar>, const void*, blasint, const void*,
                    blasint, Factor<Scalar>, void*, blasint);
  using Trsm = void(Flag, Flag, Flag, Flag, Flag, blasint, blasint, Factor<Scalar>, const void*, blasint, void*,
                    blasint);
  using Potrf = void(const char*, const blasint*, void*, const blasint*, blasint*, std::size_t);

  Gemm* gemm = nullptr;
  Trsm* trsm = nullptr;
  Potrf* potrf = nullptr;
};

struct OpenBlas {
  std::tuple<Routines<float>, Routines<double>, Routines<std::complex<float>>, Routines<std::complex<double>>> routines;
  /// Some distributions build it without, and so without potrf.
  bool hasLapack = false;
  int threading = kSerial;
  int (*threads)() = nullptr;
  void (*setThreads)(int) = nullptr;
  /// Null unless there is an OpenMP runtime.
  int (*openMpThreads)() = nullptr;
  void (*setOpenMpThreads)(int) = nullptr;
};

/// The first call loads OpenBLAS, unless it is linked. Null if it is not there.
const OpenBlas* openBlas();

}  // namespace dagchol::blas
