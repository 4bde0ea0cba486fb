// SPDX-License-Identifier: MPL-2.0
#include "kernels/blas/blas_call.h"

#include <cblas.h>
#include <dlfcn.h>

#include <condition_variable>
#include <mutex>

namespace dagchol {
namespace {

/// OpenBLAS has buffers for 128 callers, and the application may need some.
constexpr int kMostCallers = 64;

/// The state of OpenBLAS is process-wide, so this is too.
struct Callers {
  std::mutex mutex;
  std::condition_variable left;
  int inside = 0;
  int savedThreads = 1;
  const int build = openblas_get_parallel();
  // Looked up, not linked: only the OpenMP build brings an OpenMP runtime.
  int (*const getOpenMpThreads)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_threads"));
  void (*const setOpenMpThreads)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_num_threads"));
};

Callers& callers() {
  static Callers instance;
  return instance;
}

}  // namespace

BlasCall::BlasCall() {
  Callers& all = callers();
  std::unique_lock<std::mutex> lock(all.mutex);
  // The serial build has no locks of its own.
  all.left.wait(lock, [&] { return all.inside < (all.build == OPENBLAS_SEQUENTIAL ? 1 : kMostCallers); });
  if (all.build == OPENBLAS_THREAD && all.inside == 0) {
    all.savedThreads = openblas_get_num_threads();
    if (all.savedThreads != 1) openblas_set_num_threads(1);
  }
  ++all.inside;
  // The OpenMP build follows the calling thread's own limit.
  if (all.build == OPENBLAS_OPENMP && all.getOpenMpThreads && all.setOpenMpThreads) {
    m_openMpThreads = all.getOpenMpThreads();
    all.setOpenMpThreads(1);
  }
}

BlasCall::~BlasCall() {
  Callers& all = callers();
  if (m_openMpThreads > 0) all.setOpenMpThreads(m_openMpThreads);
  const std::lock_guard<std::mutex> lock(all.mutex);
  if (--all.inside == 0 && all.savedThreads != 1) openblas_set_num_threads(all.savedThreads);
  all.left.notify_one();
}

}  // namespace dagchol
