// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace dagchol::platform {

/// Operating-system numbers of processors, ascending.
using CpuList = std::vector<int>;

/// The calling thread's CPU mask. Empty where the system does not say.
CpuList threadCpus();

/// Confines the calling thread to `cpus`, if the system can. An empty list changes nothing.
bool bindThread(const CpuList& cpus) noexcept;

/// Confines the calling thread to `cpus` until the end of the scope. An empty list leaves it free.
class Pinned {
 public:
  explicit Pinned(const CpuList& cpus) noexcept;
  ~Pinned();
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;

  /// Bit k of word w stands for processor 64 w + k.
  using Mask = std::array<std::uint64_t, 16>;

 private:
  Mask m_saved{};
  bool m_active = false;
};

}  // namespace dagchol::platform
