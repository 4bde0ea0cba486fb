// SPDX-License-Identifier: MPL-2.0
#include "platform/system_memory.h"

#include <cstdint>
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
void* mapHugePages(std::size_t bytes, std::size_t alignment) {
  void* const mapped = mmap(nullptr, bytes + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;  // NOLINT(performance-no-int-to-ptr): the system's own constant.
  const std::size_t below = alignment - reinterpret_cast<std::uintptr_t>(mapped) % alignment;
  char* const start = static_cast<char*>(mapped) + below;
  munmap(mapped, below);
  if (below < alignment) munmap(start + bytes, alignment - below);
  madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}
bool unmapPages(void* data, std::size_t bytes) { return munmap(data, bytes) == 0; }
void populatePages(void* data, std::size_t bytes) {
  // MADV_POPULATE_WRITE, which older headers lack.
  constexpr int kPopulateWrite = 23;
  madvise(data, bytes, kPopulateWrite);
}
#else
bool hasHugePages() { return false; }
void* mapHugePages(std::size_t /*bytes*/, std::size_t /*alignment*/) { return nullptr; }
bool unmapPages(void* /*data*/, std::size_t /*bytes*/) { return false; }
void populatePages(void* /*data*/, std::size_t /*bytes*/) {}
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
