// SPDX-License-Identifier: MPL-2.0
#include "platform/system_memory.h"

#include <limits>

#ifndef _WIN32
#include <sys/mman.h>
#include <unistd.h>
#endif
#if defined(__APPLE__)
#include <malloc/malloc.h>
#elif defined(__GLIBC__) || defined(_WIN32)
#include <malloc.h>
#endif

#include "platform/win32.h"

namespace dagchol::platform {

double physicalMemory() {
#ifdef _WIN32
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  const double bytes = GlobalMemoryStatusEx(&status) != 0 ? static_cast<double>(status.ullTotalPhys) : 0;
#else
  const double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
  return bytes > 0 ? bytes : std::numeric_limits<double>::infinity();
}

#ifdef MADV_HUGEPAGE
bool hasHugePages() { return true; }
void requestHugePages(void* data, std::size_t bytes) { madvise(data, bytes, MADV_HUGEPAGE); }
void populatePages(void* data, std::size_t bytes) {
  // MADV_POPULATE_WRITE, which older headers lack.
  constexpr int kPopulateWrite = 23;
  madvise(data, bytes, kPopulateWrite);
}
void discardPages(void* data, std::size_t bytes) { madvise(data, bytes, MADV_DONTNEED); }
#else
bool hasHugePages() { return false; }
void requestHugePages(void* /*data*/, std::size_t /*bytes*/) {}
void populatePages(void* /*data*/, std::size_t /*bytes*/) {}
void discardPages(void* /*data*/, std::size_t /*bytes*/) {}
#endif

void trimHeap() {
#if defined(__GLIBC__)
  malloc_trim(0);
#elif defined(__APPLE__)
  malloc_zone_pressure_relief(nullptr, 0);
#elif defined(_WIN32)
  _heapmin();
#endif
}

}  // namespace dagchol::platform
