// SPDX-License-Identifier: MPL-2.0
#include "support/memory.h"

#include <algorithm>
#include <cstdio>

#include "platform/cgroup.h"
#include "platform/system_memory.h"

namespace dagchol {
namespace {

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

void RawBuffer::grow(std::size_t bytes) {
  m_memory.reset();
  m_capacity = 0;
  try {
    m_memory.reset(allocateLarge(bytes + kSlackBytes));
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(static_cast<double>(bytes + kSlackBytes));
  }
  m_capacity = bytes;
}

}  // namespace dagchol
