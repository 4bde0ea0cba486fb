// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

#include "platform/poison.h"

namespace dagchol {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Smaller arrays are left to the C library, which keeps their pages. Under AddressSanitizer even the arrays of small
/// test problems reach the heap.
inline constexpr std::size_t kLargeArray = platform::kPoisons ? 256 : 16 << 10;

/// The huge pages that lie wholly in a range.
std::vector<void*> hugePagesIn(void* data, std::size_t bytes);

/// Uninitialised memory that starts on a cache line, from the calling thread's Heap if it has one.
void* allocateLarge(std::size_t bytes);
void freeLarge(void* memory) noexcept;

/// Huge pages for the arrays of one solver. The C library would fault them in a small page at a time, give them back
/// and fault them in again, which takes a fifth of an analysis; and the factor could not reuse what it keeps.
///
/// The heap maps its own address space, so the request for huge pages ends with it and never touches the host's memory.
/// Every mapped byte is in an array or in a gap. An array keeps its heap alive, and may be freed by any thread.
class Heap : public std::enable_shared_from_this<Heap> {
 public:
  /// A larger array is mapped alone, and unmapped as soon as it is freed.
  static constexpr std::size_t kLargestArray = 31 << 20;

  /// A solver's hold on its heap.
  class Owner {
   public:
    Owner() = default;
    /// A copy of a solver that has a heap gets a new one.
    Owner(const Owner& other);
    Owner(Owner&&) noexcept = default;
    Owner& operator=(const Owner&) = delete;
    ~Owner() { trim(0); }

    /// Makes a heap if there is none, and a matrix of so many rows and entries would fill several huge pages. That is
    /// the calling thread's for the rest of its Scope. Returns whether it has made one.
    bool suit(double items);
    Heap* get() const { return m_heap.get(); }
    void trim(double bytesNeeded) const noexcept {
      if (m_heap) m_heap->trim(bytesNeeded);
    }

   private:
    std::shared_ptr<Heap> m_heap;
  };

  /// While it lives, the calling thread's large arrays come from `heap`, which may be null.
  class Scope {
   public:
    explicit Scope(Heap* heap);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Heap* m_previous;
  };

  static Heap* current();

  Heap() = default;
  ~Heap();

  /// Null if the array had better go elsewhere, or the system has no more address space. `bytes` is a multiple of a
  /// cache line.
  char* take(std::size_t bytes);
  void give(char* memory, std::size_t bytes) noexcept;
  /// The huge pages that the next arrays of `bytes` in all are likely to get.
  std::vector<void*> nextPages(std::size_t bytes);
  /// Unmaps all but a few of the huge pages that hold nothing.
  void releaseIdlePages() noexcept;
  /// Unmaps gaps, as far as a solver with this DagStatistics::bytesNeeded must to stay within its address space.
  void trim(double bytesNeeded) noexcept;

 private:
  struct Gap {
    char* start;
    std::size_t bytes;
  };

  bool grow(std::size_t bytes);
  void addGap(char* start, std::size_t bytes) noexcept;
  /// Unmaps whole units of `unit` bytes from the lowest gaps, until `kept` bytes of gaps are left.
  void unmapGaps(std::size_t unit, std::size_t kept) noexcept;

  std::mutex m_mutex;
  /// Ascending. It has room for one more beside every array, so that give() cannot fail.
  std::vector<Gap> m_gaps;
  std::size_t m_arrays = 0;
  std::size_t m_bytesInArrays = 0;
  std::size_t m_bytesInGaps = 0;
};

}  // namespace dagchol
