// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>

#include <atomic>
#include <memory>

#include "runtime/topology.h"
#include "support/function_ref.h"
#include "support/types.h"

namespace dagchol {

/// A task_arena whose workers help with the caller's work if they come, and cost bounded memory if they never do.
///
/// TBB cannot take a task back. So a task is only an invitation, to whichever Offer is open when a worker arrives, and
/// those that still wait count for the next Offer. Nor does TBB free an arena before a worker has been in it: while
/// many destroyed arenas wait for that, the others ask for no workers.
class HelperArena {
  struct Lobby;

 public:
  /// `reserved` of the `threads` are for callers. Workers that enter get the mask `cpus` for good, if it is not empty.
  HelperArena(int threads, int reserved, const CpuList& cpus);
  ~HelperArena();
  HelperArena(const HelperArena&) = delete;
  HelperArena& operator=(const HelperArena&) = delete;

  /// Work for a number of helpers, from open() until it is destroyed. That waits for those who came.
  class Offer {
   public:
    Offer() = default;
    ~Offer();
    Offer(const Offer&) = delete;
    Offer& operator=(const Offer&) = delete;

    /// Each helper calls work(seat) once, with a seat of its own from [firstSeat, endSeat). `work` must not throw.
    void open(HelperArena& arena, int firstSeat, int endSeat, const FunctionRef<void(int)>& work) noexcept;

   private:
    friend Lobby;
    Lobby* m_lobby = nullptr;
    Offer* m_next = nullptr;
    const FunctionRef<void(int)>* m_work = nullptr;
    int m_nextSeat = 0;
    int m_endSeat = 0;
    std::atomic<int> m_helpers{0};
  };

  /// body(0), ..., body(count - 1), as a loop of TBB's, which may nest.
  void forEach(Index count, FunctionRef<void(Index)> body);

 private:
  class Rebinder;
  void invite();

  tbb::task_arena m_arena;
  std::shared_ptr<Lobby> m_lobby;
  std::unique_ptr<tbb::task_scheduler_observer> m_rebinder;
  std::atomic<bool> m_ranLoops{false};
};

}  // namespace dagchol
