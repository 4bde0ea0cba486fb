// SPDX-License-Identifier: MPL-2.0
#include "platform/affinity.h"

#ifdef __linux__
#include <sched.h>
#endif

#include "platform/compiler.h"
#include "platform/win32.h"

namespace dagchol::platform {
namespace {

using Mask = Pinned::Mask;
constexpr int kBitsInWord = 64;

#if defined(__linux__)

bool readMask(Mask& mask) { return sched_getaffinity(0, sizeof mask, reinterpret_cast<cpu_set_t*>(mask.data())) == 0; }
bool writeMask(const Mask& mask) {
  return sched_setaffinity(0, sizeof mask, reinterpret_cast<const cpu_set_t*>(mask.data())) == 0;
}

#elif defined(_WIN32)

// A mask covers one processor group. On a machine with several, TBB spreads its workers over them.
bool readMask(Mask& mask) {
  GROUP_AFFINITY affinity{};
  if (GetActiveProcessorGroupCount() != 1 || GetThreadGroupAffinity(GetCurrentThread(), &affinity) == 0) return false;
  mask[0] = affinity.Mask;
  return true;
}
bool writeMask(const Mask& mask) {
  return SetThreadAffinityMask(GetCurrentThread(), static_cast<DWORD_PTR>(mask[0])) != 0;
}

#else

// macOS has no CPU masks.
bool readMask(Mask& /*mask*/) { return false; }
bool writeMask(const Mask& /*mask*/) { return false; }

#endif

}  // namespace

CpuList threadCpus() {
  Mask mask{};
  CpuList cpus;
  if (!readMask(mask)) return cpus;
  int first = 0;
  for (std::uint64_t word : mask) {
    for (; word != 0; word &= word - 1) cpus.push_back(first + countTrailingZeros(word));
    first += kBitsInWord;
  }
  return cpus;
}

bool bindThread(const CpuList& cpus) noexcept {
  Mask mask{};
  for (const int cpu : cpus) {
    const auto word = static_cast<std::size_t>(cpu / kBitsInWord);
    if (word < mask.size()) mask[word] |= std::uint64_t{1} << cpu % kBitsInWord;
  }
  return !cpus.empty() && writeMask(mask);
}

Pinned::Pinned(const CpuList& cpus) noexcept : m_active(!cpus.empty() && readMask(m_saved) && bindThread(cpus)) {}

Pinned::~Pinned() {
  if (m_active) writeMask(m_saved);
}

}  // namespace dagchol::platform
