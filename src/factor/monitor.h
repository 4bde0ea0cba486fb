// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>

#include "Eigen/src/DagCholesky/Statistics.h"
#include "support/stopwatch.h"
#include "support/types.h"

namespace dagchol {

using TaskKind = Eigen::DagTaskKind;

/// Thrown when the progress callback returns false.
struct Cancelled {};

/// Passes a phase's progress to the caller's callback: from any thread, one at a time, and never going back.
class Progress {
 public:
  Progress(const Eigen::DagOptions& options, Eigen::DagPhase phase) : m_callback(options.progress), m_phase(phase) {}

  bool wanted() const { return static_cast<bool>(m_callback); }

  void report(double fraction) {
    if (!wanted()) return;
    const std::unique_lock<std::mutex> lock(m_mutex, std::try_to_lock);
    if (!lock.owns_lock()) return;
    // A callback that has cancelled or thrown is not asked again.
    if (m_stopped) return;
    m_stopped = true;
    m_fraction = std::max(m_fraction, std::min(fraction, 1.0));
    if (!m_callback(m_phase, m_fraction)) throw Cancelled();
    m_stopped = false;
  }

 private:
  const std::function<bool(Eigen::DagPhase, double)>& m_callback;
  Eigen::DagPhase m_phase;
  std::mutex m_mutex;
  double m_fraction = 0;
  bool m_stopped = false;
};

/// Watches the tasks of one factorization. With neither a trace nor a callback it costs two tests a task.
class Monitor {
 public:
  Monitor(Progress& progress, bool trace, int threads) : m_progress(progress), m_records(trace ? threads : 0) {}

  Progress& progress() const { return m_progress; }
  bool wantsProgress() const { return m_progress.wanted(); }
  /// The sum of the costs that will be passed to watch().
  void expect(double cost) { m_share = kWhole / std::max(cost, 1e-30); }

  template <class Work>
  void watch(TaskKind kind, Index task, double cost, int worker, const Work& work) {
    const double start = m_records.empty() ? 0 : m_clock.seconds();
    work();
    if (!m_records.empty()) m_records[worker].push_back({kind, worker, task, start, m_clock.seconds()});
    if (wantsProgress()) m_progress.report(static_cast<double>(m_done += static_cast<Offset>(cost * m_share)) / kWhole);
  }

  /// Every thread's records, by starting time.
  Array<Eigen::DagTaskRecord> trace() const {
    Array<Eigen::DagTaskRecord> all;
    for (const auto& records : m_records) all.insert(all.end(), records.begin(), records.end());
    std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.start < b.start; });
    return all;
  }

 private:
  static constexpr double kWhole = 1e15;
  Progress& m_progress;
  Array<Array<Eigen::DagTaskRecord>> m_records;
  Stopwatch m_clock;
  double m_share = 0;
  std::atomic<Offset> m_done{0};
};

}  // namespace dagchol
