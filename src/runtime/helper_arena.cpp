// SPDX-License-Identifier: MPL-2.0
#include "runtime/helper_arena.h"

#include <tbb/cache_aligned_allocator.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <mutex>
#include <thread>

namespace dagchol {
namespace {

/// Destroyed arenas that may wait for a worker. Each holds some kilobytes for each of its threads; too few would let
/// one slow wake-up take the workers from the next job.
constexpr int kMostAbandonedArenas = 32;
std::atomic<int> abandonedArenas{0};

bool workersAreBusyElsewhere() { return abandonedArenas.load() >= kMostAbandonedArenas; }

}  // namespace

/// Where invited workers arrive. It lives until the last of them has.
struct HelperArena::Lobby {
  ~Lobby() { abandonedArenas -= abandoned ? 1 : 0; }

  void arrive() {
    std::unique_lock<std::mutex> lock(mutex);
    --invited;
    Offer* offer = offers;
    while (offer != nullptr && offer->m_nextSeat == offer->m_endSeat) offer = offer->m_next;
    if (offer == nullptr) return;
    const int seat = offer->m_nextSeat++;
    ++offer->m_helpers;
    lock.unlock();
    (*offer->m_work)(seat);
    --offer->m_helpers;
  }

  /// Returns how many more workers must be invited, and counts them as invited.
  int add(Offer& added) {
    const std::lock_guard<std::mutex> lock(mutex);
    added.m_next = offers;
    offers = &added;
    int seats = 0;
    for (const Offer* offer = offers; offer != nullptr; offer = offer->m_next) {
      seats += offer->m_endSeat - offer->m_nextSeat;
    }
    const int missing = std::max(seats - invited, 0);
    invited += missing;
    return missing;
  }

  void remove(const Offer& removed) {
    const std::lock_guard<std::mutex> lock(mutex);
    Offer** link = &offers;
    while (*link != &removed) link = &(*link)->m_next;
    *link = removed.m_next;
  }

  std::mutex mutex;
  Offer* offers = nullptr;
  /// Workers that were asked for and have not arrived.
  std::atomic<int> invited{0};
  bool abandoned = false;
};

class HelperArena::Rebinder final : public tbb::task_scheduler_observer {
 public:
  Rebinder(tbb::task_arena& arena, CpuList cpus) : task_scheduler_observer(arena), m_cpus(std::move(cpus)) {
    observe(true);
  }
  ~Rebinder() override { observe(false); }

  void on_scheduler_entry(bool isWorker) override {
    if (isWorker) platform::bindThread(m_cpus);
  }

 private:
  CpuList m_cpus;
};

HelperArena::HelperArena(int threads, int reserved, const CpuList& cpus)
    : m_arena(threads, reserved), m_lobby(std::allocate_shared<Lobby>(tbb::cache_aligned_allocator<Lobby>())) {
  m_arena.initialize();
  if (!cpus.empty()) m_rebinder = std::make_unique<Rebinder>(m_arena, cpus);
}

HelperArena::~HelperArena() {
  m_lobby->abandoned = true;
  ++abandonedArenas;
  // A loop leaves its request for workers behind. An invitation keeps the arena counted until one has come.
  if (!m_ranLoops || m_lobby->invited > 0) return;
  if (tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) == 1) return;
  ++m_lobby->invited;
  invite();
}

void HelperArena::invite() {
  try {
    m_arena.enqueue([lobby = m_lobby] { lobby->arrive(); });
  } catch (const std::exception&) {
    // TBB could not start a worker. The result is the same with those it did start.
    --m_lobby->invited;
  }
}

void HelperArena::forEach(Index count, FunctionRef<void(Index)> body) {
  if (!m_ranLoops && workersAreBusyElsewhere()) {
    for (Index i = 0; i < count; ++i) body(i);
    return;
  }
  m_ranLoops = true;
  m_arena.execute([&] {
    // A context bound to the application's would skip iterations silently once that is cancelled.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(Index{0}, count, body, tbb::simple_partitioner(), context);
  });
}

void HelperArena::Offer::open(HelperArena& arena, int firstSeat, int endSeat,
                              const FunctionRef<void(int)>& work) noexcept {
  if (arena.m_lobby->invited == 0 && workersAreBusyElsewhere()) return;
  m_lobby = arena.m_lobby.get();
  m_work = &work;
  m_nextSeat = firstSeat;
  m_endSeat = endSeat;
  for (int missing = m_lobby->add(*this); missing > 0; --missing) arena.invite();
}

HelperArena::Offer::~Offer() {
  if (m_lobby == nullptr) return;
  m_lobby->remove(*this);
  while (m_helpers.load() > 0) std::this_thread::yield();
}

}  // namespace dagchol
