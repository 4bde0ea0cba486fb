// SPDX-License-Identifier: MPL-2.0
#include "support/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <string>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// Huge pages fault in several times as fast, but the last one is half unused on average.
constexpr std::size_t kHugeBuffer = 2 * kHugePage;
/// Below this many bytes, reading the system's limits costs more than the factorization can lose.
constexpr double kAlwaysFits = 16e6;

/// The smallest limit from the group at `path` up to the root of its hierarchy.
double smallestLimit(const std::string& mount, std::string path, const char* file, double limit) {
  for (;;) {
    std::ifstream stream(std::string(mount).append(path).append(file));
    stream.imbue(std::locale::classic());
    double bytes = 0;
    if (stream >> bytes && bytes > 0) limit = std::min(limit, bytes);
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos) return limit;
    path.erase(slash);
  }
}

double machineMemory() {
  double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string path = line.substr(line.rfind(':') + 1);
    if (line.rfind("0::", 0) == 0) limit = smallestLimit("/sys/fs/cgroup", path, "/memory.max", limit);
    if (line.find(":memory:") != std::string::npos) {
      limit = smallestLimit("/sys/fs/cgroup/memory", path, "/memory.limit_in_bytes", limit);
    }
  }
  return limit;
}

}  // namespace

OutOfMemory::OutOfMemory(double needed, double allowed) : bytes(needed), limit(allowed), m_message() {
  if (limit > 0) {
    std::snprintf(m_message, sizeof m_message, "DagCholesky: the factor needs %.0f bytes, but the limit is %.0f bytes",
                  bytes, limit);
  } else {
    std::snprintf(m_message, sizeof m_message, "DagCholesky: out of memory: at least %.0f bytes are needed", bytes);
  }
}

void checkMemory(double bytes, Offset limit) {
  if (limit == 0 && bytes < kAlwaysFits) return;
  const double available = limit > 0 ? static_cast<double>(limit) : machineMemory();
  if (bytes > available) throw OutOfMemory(bytes, available);
}

void releaseFreeHeap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void RawBuffer::grow(std::size_t bytes) {
  m_memory.reset();
  m_data = nullptr;
  m_capacity = 0;
  const std::size_t alignment = bytes >= kHugeBuffer ? kHugePage : kCacheLine;
  std::size_t space = bytes + kSlackBytes + alignment;
  try {
    m_memory.reset(::operator new(space));
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(static_cast<double>(space));
  }
  m_data = m_memory.get();
  std::align(alignment, bytes, m_data, space);
  m_capacity = bytes;
  adviseHugePages(m_data, bytes);
}

void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, data, bytes)) madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace dagchol
