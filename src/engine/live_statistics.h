// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <atomic>
#include <mutex>

#include "Eigen/src/DagCholesky/Statistics.h"
#include "queries/on_demand_factors.h"
#include "support/test_hooks.h"

namespace dagchol {

/// A solver's statistics, whose bytesNeeded grows when a const member makes a factor on demand. Other threads may be
/// reading them then, so the new figure goes into a new edition.
class LiveStatistics {
 public:
  LiveStatistics() = default;
  /// A copy has none until set().
  LiveStatistics(const LiveStatistics& /*other*/) {}
  LiveStatistics& operator=(const LiveStatistics&) = delete;

  const Eigen::DagStatistics& get() const { return m_editions[m_current.load(std::memory_order_acquire)]; }

  /// No other call may overlap with it. A reference that get() has returned, of any edition, shows the new figures.
  void set(const Eigen::DagStatistics& statistics) {
    std::fill_n(m_editions.begin(), m_used, statistics);
    m_current.store(0, std::memory_order_relaxed);
    m_added.store(0, std::memory_order_relaxed);
  }

  /// `bytes` is what all the factors on demand take by now.
  void addBytes(std::int64_t bytes) {
    if (bytes <= m_added.load(std::memory_order_acquire)) return;
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (bytes <= m_added) return;
    const int next = m_current + 1;
    DAGCHOL_ASSERT(next < static_cast<int>(m_editions.size()));
    m_editions[next] = m_editions[0];
    m_editions[next].bytesNeeded += bytes;
    m_used = std::max(m_used, next + 1);
    m_current.store(next, std::memory_order_release);
    m_added.store(bytes, std::memory_order_release);
  }

 private:
  /// The first, and one for each thing that queries can keep.
  std::array<Eigen::DagStatistics, 1 + kMostKeptOnDemand> m_editions;
  std::atomic<int> m_current{0};
  int m_used = 1;
  std::atomic<std::int64_t> m_added{0};
  std::mutex m_mutex;
};

}  // namespace dagchol
