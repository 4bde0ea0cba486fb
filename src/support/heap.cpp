// SPDX-License-Identifier: MPL-2.0
#include "support/heap.h"

#include <algorithm>
#include <functional>
#include <new>
#include <utility>

#include "platform/poison.h"
#include "platform/system_memory.h"
#include "support/test_hooks.h"
#include "support/types.h"

namespace dagchol {
namespace {

/// A smaller matrix would leave much of its last huge page unused.
constexpr double kFewestItems = 100'000;
/// A smaller array that fits no gap goes to the C library. A trimmed heap would otherwise map a page for every call.
constexpr std::size_t kWorthGrowing = 256 << 10;
/// Between calls the heap maps at most this share of bytesNeeded and so many bytes more, if its arrays allow. That
/// leaves the solver's other memory room within the 1.5 times and 2 MB that the manual promises.
constexpr double kMappedShare = 1.35;
constexpr double kMappedBeyond = 1 << 20;
/// Even within that, it keeps no more than this of whole free pages. They spare the next call its page faults.
constexpr std::size_t kMostIdleBytes = 16 << 20;
/// The unit in which parts of a huge page are unmapped: a multiple of every system's small page.
constexpr std::size_t kSmallestHole = 64 << 10;

thread_local Heap* heapOfThread = nullptr;

/// It stands before every large array.
struct alignas(kCacheLine) Header {
  /// Null if the memory is not a heap's.
  std::shared_ptr<Heap> heap;
  void* start;
  /// 0 if the memory is from operator new.
  std::size_t bytes;
};

/// Narrows a range to the units, aligned to their size, that lie wholly in it. Returns false if there is none.
bool narrow(std::size_t unit, void*& start, std::size_t& bytes) {
  if (!std::align(unit, unit, start, bytes)) return false;
  bytes -= bytes % unit;
  return true;
}

char* mapAlone(std::size_t bytes) {
  return static_cast<char*>(platform::mapHugePages(roundUp(bytes, kSmallestHole), kHugePage));
}

void unmapAlone(void* start, std::size_t bytes) { platform::unmapPages(start, roundUp(bytes, kSmallestHole)); }

}  // namespace

std::vector<void*> hugePagesIn(void* data, std::size_t bytes) {
  std::vector<void*> pages(narrow(kHugePage, data, bytes) ? bytes / kHugePage : 0);
  for (std::size_t k = 0; k < pages.size(); ++k) pages[k] = static_cast<char*>(data) + k * kHugePage;
  return pages;
}

void* allocateLarge(std::size_t bytes) {
  Heap* const heap = heapOfThread;
  const std::size_t whole = sizeof(Header) + roundUp<std::size_t>(bytes, kCacheLine);
  Header* header = nullptr;
  if (char* const start = heap ? heap->take(whole) : bytes >= 2 * kHugePage ? mapAlone(whole) : nullptr) {
    platform::unpoison(start, sizeof(Header) + bytes);
    header = new (start) Header{heap ? heap->shared_from_this() : nullptr, start, whole};
  } else {
    std::size_t space = whole + kCacheLine;
    void* const memory = ::operator new(space);
    void* aligned = memory;
    header = new (std::align(kCacheLine, whole, aligned, space)) Header{nullptr, memory, 0};
    platform::poison(reinterpret_cast<char*>(header + 1) + bytes, space - sizeof(Header) - bytes);
  }
  platform::poison(header, sizeof(Header));
  return header + 1;
}

void freeLarge(void* memory) noexcept {
  Header* const place = static_cast<Header*>(memory) - 1;
  platform::unpoison(place, sizeof(Header));
  const Header header = std::move(*place);
  if (header.heap) return header.heap->give(static_cast<char*>(header.start), header.bytes);
  header.bytes > 0 ? unmapAlone(header.start, header.bytes) : ::operator delete(header.start);
}

Heap::~Heap() {
  DAGCHOL_ASSERT(m_arrays == 0 && m_bytesInArrays == 0);
  for (const Gap gap : m_gaps) {
    platform::unpoison(gap.start, gap.bytes);
    platform::unmapPages(gap.start, gap.bytes);
  }
}

bool Heap::grow(std::size_t bytes) {
  const std::size_t mapped = m_bytesInArrays + m_bytesInGaps;
  bytes = roundUp(std::max(bytes, std::min(mapped / 2, kLargestArray)), kHugePage);
  char* const start = mapAlone(bytes);
  if (start) addGap(start, bytes);
  return start != nullptr;
}

// Linux maps downwards. So arrays are cut from the top of the highest gap that fits: few pages are ever touched, and
// what is left of one mapping joins the next.
char* Heap::take(std::size_t bytes) {
  const std::lock_guard<std::mutex> lock(m_mutex);
  if (m_gaps.capacity() < m_gaps.size() + m_arrays + 2) m_gaps.reserve(2 * (m_gaps.size() + m_arrays + 2));
  char* start = nullptr;
  if (bytes > kLargestArray) {
    start = mapAlone(bytes);
  } else {
    const auto highest = [&] {
      return std::find_if(m_gaps.rbegin(), m_gaps.rend(), [=](Gap gap) { return gap.bytes >= bytes; });
    };
    auto gap = highest();
    if (gap == m_gaps.rend()) {
      if ((bytes < kWorthGrowing && !testHooks().lowThresholds) || !grow(bytes)) return nullptr;
      gap = highest();
    }
    gap->bytes -= bytes;
    m_bytesInGaps -= bytes;
    start = gap->start + gap->bytes;
    if (gap->bytes == 0) m_gaps.erase(gap.base() - 1);
  }
  if (start) ++m_arrays, m_bytesInArrays += bytes;
  return start;
}

void Heap::give(char* memory, std::size_t bytes) noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  --m_arrays;
  m_bytesInArrays -= bytes;
  bytes > kLargestArray ? unmapAlone(memory, bytes) : addGap(memory, bytes);
}

void Heap::addGap(char* start, std::size_t bytes) noexcept {
  DAGCHOL_ASSERT(m_gaps.size() < m_gaps.capacity());
  platform::poison(start, bytes);
  m_bytesInGaps += bytes;
  auto next =
      std::partition_point(m_gaps.begin(), m_gaps.end(), [=](Gap gap) { return std::less<>()(gap.start, start); });
  if (next != m_gaps.end() && start + bytes == next->start) {
    bytes += next->bytes;
    next = m_gaps.erase(next);
  }
  if (next != m_gaps.begin() && next[-1].start + next[-1].bytes == start) {
    next[-1].bytes += bytes;
  } else {
    m_gaps.insert(next, {start, bytes});
  }
}

std::vector<void*> Heap::nextPages(std::size_t bytes) {
  const std::lock_guard<std::mutex> lock(m_mutex);
  m_gaps.reserve(m_gaps.size() + m_arrays + 2);
  if (m_bytesInGaps + kHugePage <= bytes) grow(bytes - m_bytesInGaps);
  std::vector<void*> pages;
  for (auto gap = m_gaps.rbegin(); gap != m_gaps.rend(); ++gap) {
    const std::vector<void*> more = hugePagesIn(gap->start, gap->bytes);
    pages.insert(pages.end(), more.rbegin(), more.rend());
  }
  pages.resize(std::min(pages.size(), bytes / kHugePage));
  return pages;
}

void Heap::unmapGaps(std::size_t unit, std::size_t kept) noexcept {
  for (std::size_t k = 0; k < m_gaps.size() && m_bytesInGaps > kept; ++k) {
    const Gap gap = m_gaps[k];
    void* start = gap.start;
    std::size_t bytes = gap.bytes;
    if (!narrow(unit, start, bytes)) continue;
    bytes = std::min(bytes, roundUp(m_bytesInGaps - kept, unit));
    try {
      // The hole may split the gap in two.
      m_gaps.reserve(m_gaps.size() + m_arrays + 2);
    } catch (const std::bad_alloc&) {
      return;
    }
    platform::unpoison(start, bytes);
    if (!platform::unmapPages(start, bytes)) return;
    m_bytesInGaps -= bytes;
    const Gap below{gap.start, static_cast<std::size_t>(static_cast<char*>(start) - gap.start)};
    const Gap above{static_cast<char*>(start) + bytes, gap.bytes - below.bytes - bytes};
    m_gaps[k] = above;
    if (below.bytes > 0) m_gaps.insert(m_gaps.begin() + static_cast<std::ptrdiff_t>(k++), below);
    if (above.bytes == 0) m_gaps.erase(m_gaps.begin() + static_cast<std::ptrdiff_t>(k--));
  }
}

void Heap::releaseIdlePages() noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  unmapGaps(kHugePage, kMostIdleBytes);
}

void Heap::trim(double bytesNeeded) noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  const auto allowed = static_cast<std::size_t>(kMappedShare * bytesNeeded + kMappedBeyond);
  const std::size_t idle = allowed - std::min(allowed, m_bytesInArrays);
  // Whole huge pages go first, since a hole in one makes small pages of the rest.
  unmapGaps(kHugePage, std::min(idle, kMostIdleBytes));
  unmapGaps(kSmallestHole, idle);
}

Heap::Owner::Owner(const Owner& other) : m_heap(other.m_heap ? std::make_shared<Heap>() : nullptr) {}

bool Heap::Owner::suit(double items) {
  if (m_heap || (items < kFewestItems && !testHooks().lowThresholds) || !platform::hasHugePages()) return false;
  m_heap = std::make_shared<Heap>();
  heapOfThread = m_heap.get();
  return true;
}

Heap::Scope::Scope(Heap* heap) : m_previous(std::exchange(heapOfThread, heap)) {}
Heap::Scope::~Scope() { heapOfThread = m_previous; }
Heap* Heap::current() { return heapOfThread; }

}  // namespace dagchol
