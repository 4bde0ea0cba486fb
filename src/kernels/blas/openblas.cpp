// SPDX-License-Identifier: MPL-2.0
#include "kernels/blas/openblas.h"

#include <cstring>
#include <optional>

#include "platform/shared_library.h"

#ifdef DAGCHOL_OPENBLAS_FILES
#define DAGCHOL_FIND(name, function) library.find(#name, function)
#else
#define DAGCHOL_FIND(name, function) ((function) = &name, true)
#define DAGCHOL_DECLARE(Scalar, letter)                       \
  dagchol::blas::Routines<Scalar>::Gemm cblas_##letter##gemm; \
  dagchol::blas::Routines<Scalar>::Trsm cblas_##letter##trsm; \
  dagchol::blas::Routines<Scalar>::Potrf letter##potrf_
extern "C" {
DAGCHOL_DECLARE(float, s);
DAGCHOL_DECLARE(double, d);
DAGCHOL_DECLARE(std::complex<float>, c);
DAGCHOL_DECLARE(std::complex<double>, z);
char* openblas_get_config();
int openblas_get_parallel();
int openblas_get_num_threads();
void openblas_set_num_threads(int);
}
#endif

#define DAGCHOL_FIND_BLAS(letter, routines) \
  (DAGCHOL_FIND(cblas_##letter##gemm, (routines).gemm) && DAGCHOL_FIND(cblas_##letter##trsm, (routines).trsm))

namespace dagchol::blas {
namespace {

std::optional<OpenBlas> findOpenBlas() {
#ifdef DAGCHOL_OPENBLAS_FILES
  const auto library = platform::SharedLibrary::load({DAGCHOL_OPENBLAS_FILES});
#else
  const auto library = platform::SharedLibrary::process();
#endif
  OpenBlas found;
  auto& [floats, doubles, complexFloats, complexDoubles] = found.routines;
  char* (*configuration)() = nullptr;
  int (*threading)() = nullptr;
  const bool complete =
      DAGCHOL_FIND_BLAS(s, floats) && DAGCHOL_FIND_BLAS(d, doubles) && DAGCHOL_FIND_BLAS(c, complexFloats) &&
      DAGCHOL_FIND_BLAS(z, complexDoubles) && DAGCHOL_FIND(openblas_get_config, configuration) &&
      DAGCHOL_FIND(openblas_get_parallel, threading) && DAGCHOL_FIND(openblas_get_num_threads, found.threads) &&
      DAGCHOL_FIND(openblas_set_num_threads, found.setThreads);
  // The file that is there at run time may have been built with another integer than the header's.
  if (!complete || (std::strstr(configuration(), "USE64BITINT") != nullptr) != (sizeof(blasint) == 8)) return {};
#ifndef DAGCHOL_WITHOUT_LAPACK
  found.hasLapack = DAGCHOL_FIND(spotrf_, floats.potrf) && DAGCHOL_FIND(dpotrf_, doubles.potrf) &&
                    DAGCHOL_FIND(cpotrf_, complexFloats.potrf) && DAGCHOL_FIND(zpotrf_, complexDoubles.potrf);
#endif
  found.threading = threading();
  // Never linked: only the OpenMP build brings an OpenMP runtime. One that the process shows comes before its own.
  for (const auto& scope : {platform::SharedLibrary::process(), library}) {
    if (scope.find("omp_get_max_threads", found.openMpThreads) &&
        scope.find("omp_set_num_threads", found.setOpenMpThreads)) {
      break;
    }
  }
  return found;
}

}  // namespace

const OpenBlas* openBlas() {
  static const std::optional<OpenBlas> instance = findOpenBlas();
  return instance ? &*instance : nullptr;
}

}  // namespace dagchol::blas
