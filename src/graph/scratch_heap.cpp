// SPDX-License-Identifier: MPL-2.0
#include "graph/scratch_heap.h"

#include <algorithm>
#include <utility>

namespace dagchol {
namespace {

/// It bounds the search for a gap.
constexpr std::size_t kMostArrays = 2048;

thread_local ScratchHeap* heapOfThread = nullptr;

}  // namespace

ScratchHeap::ScratchHeap(std::size_t bytes) {
  m_memory.reserve(bytes);
  m_taken.reserve(kMostArrays);
}

// The lowest gap that fits, so that few pages are ever touched.
void* ScratchHeap::take(std::size_t bytes) noexcept {
  const auto size = static_cast<std::ptrdiff_t>(roundUp<std::size_t>(bytes, kCacheLine));
  char* start = static_cast<char*>(m_memory.data());
  const char* const end = start + m_memory.capacity();
  const std::lock_guard<std::mutex> lock(m_mutex);
  auto next = m_taken.begin();
  for (; next != m_taken.end() && next->begin() - start < size; ++next) start = next->end();
  if (end - start < size || m_taken.size() == kMostArrays) return nullptr;
  m_taken.insert(next, {start, start + size});
  return start;
}

void ScratchHeap::give(void* memory) noexcept {
  const std::lock_guard<std::mutex> lock(m_mutex);
  m_taken.erase(
      std::partition_point(m_taken.begin(), m_taken.end(), [=](Span<char> taken) { return taken.begin() < memory; }));
}

ScratchHeap::Scope::Scope(ScratchHeap* heap) : m_previous(std::exchange(heapOfThread, heap)) {}
ScratchHeap::Scope::~Scope() { heapOfThread = m_previous; }
ScratchHeap* ScratchHeap::current() { return heapOfThread; }

}  // namespace dagchol
