// SPDX-License-Identifier: MPL-2.0
#include "kernels/blas/blas_call.h"

#include <condition_variable>
#include <mutex>

#include "kernels/blas/openblas.h"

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
};

Callers& callers() {
  static Callers instance;
  return instance;
}

}  // namespace

BlasCall::BlasCall() {
  const blas::OpenBlas& library = *blas::openBlas();
  Callers& all = callers();
  std::unique_lock<std::mutex> lock(all.mutex);
  // The serial build has no locks of its own.
  all.left.wait(lock, [&] { return all.inside < (library.threading == blas::kSerial ? 1 : kMostCallers); });
  if (library.threading == blas::kOwnThreads && all.inside == 0) {
    all.savedThreads = library.threads();
    if (all.savedThreads != 1) library.setThreads(1);
  }
  ++all.inside;
  // The OpenMP build follows the calling thread's own limit.
  if (library.threading == blas::kOpenMp && library.openMpThreads && library.setOpenMpThreads) {
    m_openMpThreads = library.openMpThreads();
    library.setOpenMpThreads(1);
  }
}

BlasCall::~BlasCall() {
  const blas::OpenBlas& library = *blas::openBlas();
  Callers& all = callers();
  if (m_openMpThreads > 0) library.setOpenMpThreads(m_openMpThreads);
  const std::lock_guard<std::mutex> lock(all.mutex);
  if (--all.inside == 0 && all.savedThreads != 1) library.setThreads(all.savedThreads);
  all.left.notify_one();
}

}  // namespace dagchol
