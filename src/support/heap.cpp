// SPDX-License-Identifier: MPL-2.0
#include "support/heap.h"

#include <algorithm>
#include <functional>
#include <new>
#include <utility>

#include "platform/system_memory.h"
#include "support/types.h"

namespace dagchol {
namespace {

/// A smaller matrix would leave much of its last huge page unused.
constexpr double kFewestItems = 100'000;
/// Address space is taken in pieces so large that the C library hands them straight back to the system. It keeps the
/// first, smaller one, so that the next solver of a middling size finds its pages in place.
constexpr std::size_t kRegion = 64 << 20;
constexpr std::size_t kFirstRegion = 30 << 20;
/// So much of the first is never trimmed. A middling solver would only fault it in again.
constexpr std::size_t kKeptBytes = 16 << 20;

thread_local Heap* heapOfThread = nullptr;

/// It stands before every large array.
struct alignas(kCacheLine) Header {
  /// Null if the memory is from operator new.
  std::shared_ptr<Heap> heap;
  void* start;
  std::size_t bytes;
};

/// The huge pages that lie wholly in a range. Returns false if there is none.
bool narrowToHugePages(void*& start, std::size_t& bytes) {
  if (!std::align(kHugePage, kHugePage, start, bytes)) return false;
  bytes -= bytes % kHugePage;
  return true;
}

void* allocateAlone(std::size_t bytes) {
  // The last huge page is half unused on average.
  const std::size_t alignment = bytes >= 2 * kHugePage ? kHugePage : kCacheLine;
  std::size_t space = bytes + alignment;
  void* const start = ::operator new(sizeof(Header) + space);
  void* data = static_cast<char*>(start) + sizeof(Header);
  std::align(alignment, bytes, data, space);
  new (static_cast<Header*>(data) - 1) Header{nullptr, start, 0};
  adviseHugePages(data, bytes);
  return data;
}

}  // namespace

std::vector<void*> hugePagesIn(void* data, std::size_t bytes) {
  std::vector<void*> pages(narrowToHugePages(data, bytes) ? bytes / kHugePage : 0);
  for (std::size_t k = 0; k < pages.size(); ++k) pages[k] = static_cast<char*>(data) + k * kHugePage;
  return pages;
}

void adviseHugePages(void* data, std::size_t bytes) {
  if (narrowToHugePages(data, bytes)) platform::requestHugePages(data, bytes);
}

void* allocateLarge(std::size_t bytes) {
  if (Heap* const heap = bytes <= Heap::kLargestArray ? heapOfThread : nullptr) {
    const std::size_t whole = sizeof(Header) + roundUp<std::size_t>(bytes, kCacheLine);
    if (char* const start = heap->take(whole)) return new (start) Header{heap->shared_from_this(), start, whole} + 1;
  }
  return allocateAlone(bytes);
}

void freeLarge(void* memory) noexcept {
  const Header header = std::move(static_cast<Header*>(memory)[-1]);
  header.heap ? header.heap->give(static_cast<char*>(header.start), header.bytes) : ::operator delete(header.start);
}

/// A piece of address space.
class Heap::Region {
 public:
  explicit Region(std::size_t bytes) : m_memory(new (std::nothrow) char[bytes]), m_bytes(bytes) {
    void* start = m_memory.get();
    if (!start || !narrowToHugePages(start, bytes)) return;
    platform::requestHugePages(start, bytes);
    m_gaps.push_back({static_cast<char*>(start), bytes});
  }

  bool exists() const { return m_memory != nullptr; }
  bool holds(const char* memory) const {
    return !std::less<>()(memory, m_memory.get()) && std::less<>()(memory, m_memory.get() + m_bytes);
  }

  /// From the lowest gap that fits, so that few pages are ever touched.
  char* take(std::size_t bytes) {
    if (m_gaps.capacity() < m_arrays + 2) m_gaps.reserve(2 * (m_arrays + 2));
    const auto gap = std::find_if(m_gaps.begin(), m_gaps.end(), [=](Gap each) { return each.bytes >= bytes; });
    if (gap == m_gaps.end()) return nullptr;
    char* const start = std::exchange(gap->start, gap->start + bytes);
    gap->bytes -= bytes;
    if (gap->bytes == 0) m_gaps.erase(gap);
    ++m_arrays;
    return start;
  }

  void give(char* start, std::size_t bytes) noexcept {
    --m_arrays;
    auto next = std::partition_point(m_gaps.begin(), m_gaps.end(), [=](Gap gap) { return gap.start < start; });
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

  void listFreePages(std::vector<void*>& pages) const {
    for (const Gap gap : m_gaps) {
      const std::vector<void*> more = hugePagesIn(gap.start, gap.bytes);
      pages.insert(pages.end(), more.begin(), more.end());
    }
  }

  void trim(std::size_t kept) const noexcept {
    for (const Gap gap : m_gaps) {
      char* const end = gap.start + gap.bytes;
      char* const first = std::clamp(m_memory.get() + kept, gap.start, end);
      std::size_t bytes = end - first;
      if (void* start = first; narrowToHugePages(start, bytes)) platform::discardPages(start, bytes);
    }
  }

 private:
  struct Gap {
    char* start;
    std::size_t bytes;
  };

  std::unique_ptr<char[]> m_memory;
  std::size_t m_bytes;
  /// Ascending. It has room for a gap beside every array, so that give() cannot fail.
  std::vector<Gap> m_gaps;
  std::size_t m_arrays = 0;
};

Heap::Heap() = default;
Heap::~Heap() = default;

bool Heap::addRegion() {
  Region added(m_regions.empty() ? kFirstRegion : kRegion);
  if (!added.exists()) return false;
  m_regions.push_back(std::move(added));
  return true;
}

char* Heap::take(std::size_t bytes) {
  const std::lock_guard<std::mutex> lock(m_mutex);
  for (Region& region : m_regions) {
    if (char* const start = region.take(bytes)) return start;
  }
  return addRegion() ? m_regions.back().take(bytes) : nullptr;
}

void Heap::give(char* memory, std::size_t bytes) noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  m_idleBytes += bytes;
  for (Region& region : m_regions) {
    if (region.holds(memory)) return region.give(memory, bytes);
  }
}

std::vector<void*> Heap::nextPages(std::size_t bytes) {
  const std::lock_guard<std::mutex> lock(m_mutex);
  std::vector<void*> pages;
  for (std::size_t k = 0; pages.size() < bytes / kHugePage && (k < m_regions.size() || addRegion()); ++k)
    m_regions[k].listFreePages(pages);
  pages.resize(std::min(pages.size(), bytes / kHugePage));
  m_idleBytes += pages.size() * kHugePage;
  return pages;
}

void Heap::trim() noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  if (m_idleBytes < kHugePage) return;
  m_idleBytes = 0;
  for (const Region& region : m_regions) region.trim(&region == m_regions.data() ? kKeptBytes : 0);
}

bool Heap::Owner::suit(double items) {
  if (m_heap || items < kFewestItems || !platform::hasHugePages()) return false;
  m_heap = std::make_shared<Heap>();
  heapOfThread = m_heap.get();
  return true;
}

void Heap::Owner::trim() const noexcept {
  if (m_heap) m_heap->trim();
}

Heap::Scope::Scope(Heap* heap) : m_previous(std::exchange(heapOfThread, heap)) {}
Heap::Scope::~Scope() { heapOfThread = m_previous; }
Heap* Heap::current() { return heapOfThread; }

}  // namespace dagchol
