// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "platform/affinity.h"

namespace dagchol {

using platform::CpuList;
using platform::Pinned;

/// The processors that a job of the calling thread may use: those of its mask, or all of OpenMP's places if it is
/// OpenMP that has narrowed the mask. Empty where the system does not say.
CpuList allowedCpus();

/// Which cores share a last-level cache.
class Topology {
 public:
  /// This machine's, read once.
  static const Topology& machine();
  /// From one of hwloc's synthetic descriptions, such as "pack:2 l3:2 core:4 pu:2"; this machine's for null.
  explicit Topology(const char* synthetic);

  /// `allowed`, split by cache. Empty unless there are several caches and two allowed cores share one of them.
  std::vector<CpuList> sharedCaches(const CpuList& allowed) const;

 private:
  struct Place {
    int cache = -1;
    int core = -1;
  };
  std::vector<Place> m_places;
};

/// A group of threads that prefer the same tasks.
struct Partition {
  /// Empty for an unpinned partition.
  CpuList cpus;
  int threads = 0;
};

/// One pinned partition for each cache when `threads` fill them all, and otherwise one that is unpinned. A positive
/// `wanted` gives that many partitions instead.
std::vector<Partition> planPartitions(const std::vector<CpuList>& caches, int threads, int wanted);

}  // namespace dagchol
