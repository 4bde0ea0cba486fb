// SPDX-License-Identifier: MPL-2.0
#include "adapters/starpu/instance.h"

#include <starpu.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "adapters/starpu/environment.h"
#include "runtime/topology.h"
#include "support/types.h"

namespace dagchol::starpu {
namespace {

/// StarPU's idle workers poll. After a while ours sleep between polls, which frees their cores for the serial parts
/// of a job and for the thread that moves messages.
unsigned napWhenIdle(void* /*unused*/) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::microseconds kLongestPoll(20), kPatience(100), kNap(50);
  thread_local Clock::time_point lastPoll, idleSince;
  const Clock::time_point now = Clock::now();
  if (now - lastPoll > kLongestPoll) idleSince = now;
  if (now - idleSince > kPatience) std::this_thread::sleep_for(kNap);
  lastPoll = Clock::now();
  return 1;
}

/// The StarPU that the library started, if it did.
class OwnInstance {
 public:
  static OwnInstance& get() {
    // Never destroyed, since a solver in a static variable may end later.
    static auto* const instance = new OwnInstance;
    return *instance;
  }

  void lease() {
    const std::lock_guard<std::mutex> lock(m_mutex);
    ++m_leases;
  }

  void release() {
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (--m_leases == 0) stop();
  }

  /// Returns false, and does nothing, if the program runs its own.
  bool wake(int requested) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (m_workers == 0 && starpu_is_initialized()) return false;
    starpu_conf conf;
    starpu_conf_init(&conf);
    if (conf.ncpus < 0) conf.ncpus = requested > 0 ? requested : std::max(1, sizeOf(allowedCpus()));
    conf.ncpus = std::min(conf.ncpus, STARPU_MAXCPUS);
    if (m_sessions++ > 0) return true;
    if (m_workers != conf.ncpus) stop();
    if (m_workers > 0) {
      starpu_resume();
    } else {
      start(conf);
    }
    return true;
  }

  void rest() {
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (--m_sessions == 0 && m_workers > 0) starpu_pause();
  }

 private:
  void start(starpu_conf& conf) {
    conf.ncuda = 0;
    conf.nopencl = 0;
    conf.catch_signals = 0;
    if (conf.sched_policy_name == nullptr) conf.sched_policy_name = "prio";
    // Left to itself StarPU prints, and binds the first worker of every process to the same core.
    const Variable silent("STARPU_SILENT");
    const Variable unbound("STARPU_WORKERS_NOBIND");
    const char* const folder = folderForCalibration();
    if (folder == nullptr) return;
    const Variable models("STARPU_PERF_MODEL_DIR", folder);
    const Variable home("STARPU_HOME", folder);
    if (starpu_init(&conf) != 0) return;
    m_workers = conf.ncpus;
    m_process = getpid();
    m_idleHook = starpu_idle_hook_register(napWhenIdle, nullptr);
  }

  void stop() {
    // The child of a fork would wait for workers that it does not have.
    if (m_workers == 0 || m_process != getpid()) return;
    starpu_idle_hook_deregister(m_idleHook);
    starpu_resume();
    starpu_shutdown();
    m_workers = 0;
  }

  std::mutex m_mutex;
  int m_leases = 0;
  int m_sessions = 0;
  int m_workers = 0;
  int m_idleHook = 0;
  pid_t m_process = 0;
};

}  // namespace

Lease::Lease() { OwnInstance::get().lease(); }

Lease::~Lease() { OwnInstance::get().release(); }

Session::Session(int requested)
    : m_workers(requested > 0 ? std::min(requested, STARPU_NMAXWORKERS) : STARPU_NMAXWORKERS) {
  m_borrowed = !OwnInstance::get().wake(requested);
  const unsigned all = starpu_is_initialized() ? starpu_worker_get_count() : 0;
  std::size_t found = 0;
  for (int worker = 0; worker < static_cast<int>(all) && found < m_workers.size(); ++worker) {
    if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER) m_workers[found++] = worker;
  }
  m_workers.resize(found);
}

Session::~Session() {
  if (!m_borrowed) OwnInstance::get().rest();
}

}  // namespace dagchol::starpu
