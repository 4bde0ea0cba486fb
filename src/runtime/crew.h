// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>

#include "runtime/gang.h"

namespace dagchol {

/// Lets several tasks of a flow share a StagedJob. They cannot be resumed as a Gang's can, so they wait through the
/// serial steps. None waits for another to arrive, so one alone finishes the job.
class Crew {
 public:
  /// Returns when the job is done. If a step has thrown, so does every member.
  void join(StagedJob& job, int worker) {
    std::unique_lock<std::mutex> lock(m_mutex);
    while (!m_done && !m_error) {
      if (m_next < m_items) {
        const Index item = m_next++;
        unlocked(lock, [&] { job.work(item, worker); });
      } else if (m_busy == 0) {
        Index items = 0;
        unlocked(lock, [&] { items = job.advance(worker); });
        m_items = items;
        m_next = 0;
        m_done = items == 0;
        m_changed.notify_all();
      } else {
        m_changed.wait(lock);
      }
    }
    m_changed.notify_all();
    if (m_error) std::rethrow_exception(m_error);
  }

 private:
  template <class Work>
  void unlocked(std::unique_lock<std::mutex>& lock, const Work& work) {
    std::exception_ptr error;
    ++m_busy;
    lock.unlock();
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    --m_busy;
    if (!m_error) m_error = error;
  }

  std::mutex m_mutex;
  std::condition_variable m_changed;
  Index m_next = 0;
  Index m_items = 0;
  int m_busy = 0;
  bool m_done = false;
  std::exception_ptr m_error;
};

}  // namespace dagchol
