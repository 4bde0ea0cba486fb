// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <mutex>
#include <vector>

#include "support/memory.h"

namespace dagchol {

/// Memory on huge pages for arrays that come and go by the thousand. The C library gives such memory back and faults it
/// in again, a small page at a time, which takes a quarter of the time of a large dissection.
class ScratchHeap {
 public:
  /// Smaller arrays are left to the C library, which keeps them.
  static constexpr std::size_t kSmallestArray = 16 << 10;

  /// Only the part that comes into use takes memory.
  explicit ScratchHeap(std::size_t bytes);

  /// Null if there is no room.
  void* take(std::size_t bytes) noexcept;
  void give(void* memory) noexcept;

  /// While it lives, the calling thread's new RawArrays come from `heap`, which must outlive them. That may be null.
  class Scope {
   public:
    explicit Scope(ScratchHeap* heap);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    ScratchHeap* m_previous;
  };

  static ScratchHeap* current();

 private:
  RawBuffer m_memory;
  std::mutex m_mutex;
  /// What is taken, ascending.
  std::vector<Span<char>> m_taken;
};

}  // namespace dagchol
