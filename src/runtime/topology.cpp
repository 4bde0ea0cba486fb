// SPDX-License-Identifier: MPL-2.0
#include "runtime/topology.h"

#include <hwloc.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "platform/openmp_binding.h"

namespace dagchol {

CpuList allowedCpus() {
  CpuList own = platform::threadCpus();
  CpuList unbound = platform::cpusBeforeOpenMpBinding(own);
  return unbound.empty() ? std::move(own) : std::move(unbound);
}

const Topology& Topology::machine() {
  static const Topology topology(nullptr);
  return topology;
}

Topology::Topology(const char* synthetic) {
  hwloc_topology_t topology = nullptr;
  if (hwloc_topology_init(&topology) != 0) return;
  const std::unique_ptr<hwloc_topology, void (*)(hwloc_topology_t)> owner(topology, hwloc_topology_destroy);
#if HWLOC_API_VERSION >= 0x00020500
  // Otherwise hwloc moves the calling thread over every processor to query it.
  hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
#endif
  if (synthetic != nullptr && hwloc_topology_set_synthetic(topology, synthetic) != 0) return;
  if (hwloc_topology_load(topology) != 0) return;
  for (hwloc_obj_t unit = hwloc_get_obj_by_type(topology, HWLOC_OBJ_PU, 0); unit != nullptr; unit = unit->next_cousin) {
    Place place;
    place.core = static_cast<int>(unit->gp_index);
    for (hwloc_obj_t above = unit; above != nullptr; above = above->parent) {
      if (above->type == HWLOC_OBJ_CORE) place.core = static_cast<int>(above->gp_index);
      if (hwloc_obj_type_is_dcache(above->type) != 0) place.cache = static_cast<int>(above->gp_index);
    }
    if (unit->os_index >= m_places.size()) m_places.resize(unit->os_index + 1);
    m_places[unit->os_index] = place;
  }
}

std::vector<CpuList> Topology::sharedCaches(const CpuList& allowed) const {
  std::map<int, CpuList> cpusOfCache;
  std::set<int> cores;
  for (const int cpu : allowed) {
    if (cpu >= static_cast<int>(m_places.size()) || m_places[cpu].cache < 0) return {};
    cpusOfCache[m_places[cpu].cache].push_back(cpu);
    cores.insert(m_places[cpu].core);
  }
  std::vector<CpuList> caches;
  if (cpusOfCache.size() < 2 || cores.size() == cpusOfCache.size()) return caches;
  caches.reserve(cpusOfCache.size());
  for (auto& entry : cpusOfCache) caches.push_back(std::move(entry.second));
  return caches;
}

std::vector<Partition> planPartitions(const std::vector<CpuList>& caches, int threads, int wanted) {
  std::size_t cpus = 0;
  for (const CpuList& cache : caches) cpus += cache.size();
  // A job on part of the machine stays unpinned: several such jobs would all choose the same caches.
  const bool pin = threads >= static_cast<int>(cpus) && !caches.empty() &&
                   (wanted == 0 || wanted == static_cast<int>(caches.size()));
  std::vector<Partition> partitions(pin ? caches.size() : std::clamp(wanted, 1, threads));
  for (std::size_t p = 0; pin && p < caches.size(); ++p) {
    partitions[p] = {caches[p], static_cast<int>(caches[p].size())};
    threads -= partitions[p].threads;
  }
  for (int thread = 0; thread < threads; ++thread) ++partitions[thread % partitions.size()].threads;
  return partitions;
}

}  // namespace dagchol
