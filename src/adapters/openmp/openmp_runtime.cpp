// SPDX-License-Identifier: MPL-2.0
#include <omp.h>

#include "adapters/shared_loop.h"
#include "runtime/flow_executor.h"
#include "runtime/runtimes.h"

namespace dagchol {
namespace {

/// Runs tasks on a team: the caller's if it has one, and otherwise one that it opens for each run.
class OpenMpExecutor final : public FlowExecutor {
 public:
  OpenMpExecutor(int threads, bool inCallersTeam)
      : m_threads(threads),
        m_teamLevel(omp_get_level() + (inCallersTeam ? 0 : 1)),
        m_caller(inCallersTeam ? omp_get_thread_num() : 0) {}

  int threads() const override { return m_threads; }

  void forEachNested(Index count, FunctionRef<void(Index)> body) const override {
    SharedLoop loop(count, body);
    if (hasTeam()) {
      // Not a taskloop, which libgomp runs serially once it has 64 iterations for each thread.
#pragma omp taskgroup
      {
        for (int helper = 1; helper < std::min(count, m_threads); ++helper) {
#pragma omp task shared(loop)
          loop.drain();
        }
        loop.drain();
      }
    } else {
#pragma omp parallel num_threads(m_threads)
      loop.drain();
    }
    loop.rethrow();
  }

  void runFlow(const TaskFlow& flow, FlowBody body) const override {
    TaskGuard guard;
    std::vector<char> data(flow.data());
    if (hasTeam()) {
#pragma omp taskgroup
      submit(flow, data.data(), body, guard);
    } else {
#pragma omp parallel num_threads(m_threads)
      if (omp_get_thread_num() == 0) submit(flow, data.data(), body, guard);
    }
    guard.rethrow();
  }

 private:
  bool hasTeam() const { return omp_get_level() >= m_teamLevel; }

  /// The caller is worker 0.
  int worker() const { return (omp_get_thread_num() - m_caller + m_threads) % m_threads; }

  /// The address of an element of `data` stands for a datum.
  void submit(const TaskFlow& flow, [[maybe_unused]] char* data, const FlowBody& body, TaskGuard& guard) const {
    for (Index task = 0; task < flow.tasks() && !guard.abandoned(); ++task) submit(flow, task, data, &body, &guard);
  }

  /// Not inlined, so that the list of dependencies leaves the stack with each task.
  [[gnu::noinline]] void submit(const TaskFlow& flow, Index task, [[maybe_unused]] char* data, const FlowBody* body,
                                TaskGuard* guard) const {
    [[maybe_unused]] const Index* const named = flow.accesses(task).data();
    [[maybe_unused]] const Index writes = flow.writes(task).size();
    [[maybe_unused]] const Index all = flow.accesses(task).size();
    // clang-format off
#pragma omp task firstprivate(task, body, guard) priority(flow.isUrgent(task) ? 1 : 0) \
    depend(iterator(k = 0 : writes), inout : data[named[k]]) depend(iterator(k = writes : all), in : data[named[k]])
    // clang-format on
    guard->run([&] { (*body)(task, worker()); });
  }

  int m_threads;
  int m_teamLevel;
  int m_caller;
};

class OpenMpRuntime final : public Runtime {
 public:
  std::shared_ptr<const Executor> executor(int requested, int useful) override {
    // Any thread of a team may take its tasks, so a lower limit needs a team of its own.
    const int team = omp_get_num_threads();
    if (team > 1 && (requested == 0 || requested >= team)) return std::make_shared<OpenMpExecutor>(team, true);
    const int threads = std::min({requested > 0 ? requested : omp_get_max_threads(), useful, omp_get_thread_limit()});
    if (threads <= 1 || omp_get_active_level() >= omp_get_max_active_levels()) return nullptr;
    return std::make_shared<OpenMpExecutor>(threads, false);
  }
};

}  // namespace
}  // namespace dagchol

/// The link flags of DagCholesky::OpenMP ask for this name.
extern "C" const bool dagcholeskyOpenMP = dagchol::offerRuntime(
    Eigen::DagRuntime::OpenMP,
    []() -> std::unique_ptr<dagchol::Runtime> { return std::make_unique<dagchol::OpenMpRuntime>(); });
