// SPDX-License-Identifier: MPL-2.0
#include "support/memory.h"

#include <algorithm>
#include <cstdio>

#include "platform/cgroup.h"
#include "platform/system_memory.h"
#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// Huge pages fault in several times as fast, but the last one is half unused on average.
constexpr std::size_t kHugeBuffer = 2 * kHugePage;
/// Below this many bytes, reading the system's limits costs more than the factorization can lose.
constexpr double kAlwaysFits = 16e6;

double machineMemory() { return std::min(platform::physicalMemory(), platform::cgroupLimits().bytes); }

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

void releaseFreeHeap() { platform::trimHeap(); }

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

void adviseHugePages(void* data, std::size_t bytes) {
  if (std::align(kHugePage, kHugePage, data, bytes)) platform::requestHugePages(data, bytes - bytes % kHugePage);
}

}  // namespace dagchol
