// SPDX-License-Identifier: MPL-2.0
#include "adapters/shared_loop.h"
#include "adapters/starpu/submission.h"
#include "runtime/runtimes.h"

namespace dagchol::starpu {
namespace {

/// Tasks are submitted in groups of this many for each worker, and this many groups ahead. More find more to do at
/// once; fewer take less memory.
constexpr Index kTasksPerGroup = 64;
constexpr Index kGroupsAhead = 4;

/// A loop that outlives its caller's wait, for helpers that start late and find nothing left.
class HelpedLoop {
 public:
  HelpedLoop(Index count, FunctionRef<void(Index)> body) : m_loop(count, body), m_left(count) { m_window.open(0); }

  void help() {
    const Index taken = m_loop.drain();
    if (taken > 0 && (m_left -= taken) == 0) m_window.close(0);
  }

  void finish() {
    m_window.awaitAll();
    m_loop.rethrow();
  }

 private:
  SharedLoop m_loop;
  std::atomic<Index> m_left;
  Window m_window{1};
};

/// The workers do the work. The calling thread submits and sleeps.
class StarpuExecutor final : public FlowExecutor {
 public:
  explicit StarpuExecutor(int requested) : m_session(requested), m_workers(m_session) {}

  int threads() const override { return m_workers.count(); }

  void forEachNested(Index count, FunctionRef<void(Index)> body) const override {
    if (count == 0) return;
    using Share = std::shared_ptr<HelpedLoop>;
    const Share loop = std::make_shared<HelpedLoop>(count, body);
    // A worker must not wait for a task to start, so in a nested loop it takes part.
    const bool nested = m_workers.current() < threads();
    std::vector<std::unique_ptr<Share>> shares(std::min(count, threads()) - (nested ? 1 : 0));
    for (auto& share : shares) share = std::make_unique<Share>(loop);
    const auto help = [](void* share) { (*std::unique_ptr<Share>(static_cast<Share*>(share)))->help(); };
    for (auto& share : shares) m_workers.submit({}, false, help, share.release());
    if (nested) loop->help();
    loop->finish();
  }

  void runFlow(const TaskFlow& flow, FlowBody body) const override {
    const Index groupSize = kTasksPerGroup * threads();
    Submission submission(m_workers, flow, body, ceilDiv(flow.tasks(), groupSize));
    for (Index task = 0; task < flow.tasks() && !submission.guard.abandoned(); ++task) {
      if (task % groupSize == 0) submission.window.awaitBefore(task / groupSize - kGroupsAhead + 1);
      for (const Index datum : flow.accesses(task)) {
        if (!submission.handle(datum)) submission.enrol(datum);
      }
      submission.submit(task, task / groupSize);
      for (const Index datum : flow.accesses(task)) {
        if (flow.lastUser(datum) == task) submission.retire(datum);
      }
    }
    for (Index datum = 0; datum < flow.data(); ++datum) {
      if (submission.handle(datum)) submission.retire(datum);
    }
    submission.window.awaitAll();
    submission.guard.rethrow();
  }

 private:
  Session m_session;
  Workers m_workers;
};

class StarpuRuntime final : public Runtime {
 public:
  std::shared_ptr<const Executor> executor(int requested, int /*useful*/) override {
    // A task of the program's must not wait for others.
    if (starpu_is_initialized() && starpu_worker_get_id() >= 0) return nullptr;
    auto executor = std::make_shared<StarpuExecutor>(requested);
    return executor->threads() > 1 ? executor : nullptr;
  }

 private:
  Lease m_lease;
};

}  // namespace
}  // namespace dagchol::starpu

/// The link flags of DagCholesky::StarPU ask for this name.
extern "C" const bool dagcholeskyStarPU = dagchol::offerRuntime(
    Eigen::DagRuntime::StarPU,
    []() -> std::unique_ptr<dagchol::Runtime> { return std::make_unique<dagchol::starpu::StarpuRuntime>(); });
