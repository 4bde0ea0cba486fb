// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace dagchol {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Smaller arrays are left to the C library, which keeps their pages.
inline constexpr std::size_t kLargeArray = 16 << 10;

/// The huge pages that lie wholly in a range.
std::vector<void*> hugePagesIn(void* data, std::size_t bytes);

/// Asks for huge pages wherever the range covers one. Fresh memory then faults in several times as fast.
void adviseHugePages(void* data, std::size_t bytes);

/// Uninitialised memory that starts on a cache line, from the calling thread's Heap if it has one.
void* allocateLarge(std::size_t bytes);
void freeLarge(void* memory) noexcept;

/// Huge pages for the arrays of one solver. The C library would fault them in a small page at a time, give them back
/// and fault them in again, which takes a fifth of an analysis; and the factor could not reuse what it keeps.
///
/// An array keeps its heap alive, and may be freed by any thread.
class Heap : public std::enable_shared_from_this<Heap> {
 public:
  /// A larger array has pages of its own.
  static constexpr std::size_t kLargestArray = 31 << 20;

  /// A solver's hold on its heap. A copy has none.
  class Owner {
   public:
    Owner() = default;
    Owner(const Owner& /*other*/) {}
    Owner& operator=(const Owner&) = delete;
    ~Owner() { trim(); }

    /// Makes a heap if there is none, and a matrix of so many rows and entries would fill several huge pages. That is
    /// the calling thread's for the rest of its Scope. Returns whether it has made one.
    bool suit(double items);
    Heap* get() const { return m_heap.get(); }
    void trim() const noexcept;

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

  Heap();
  ~Heap();

  /// Null if the system has no more address space. `bytes` is a multiple of a cache line.
  char* take(std::size_t bytes);
  void give(char* memory, std::size_t bytes) noexcept;
  /// The huge pages that the next arrays of `bytes` in all are likely to get.
  std::vector<void*> nextPages(std::size_t bytes);
  /// Gives the system the huge pages that hold nothing.
  void trim() noexcept;

 private:
  class Region;

  bool addRegion();

  std::mutex m_mutex;
  /// Oldest first.
  std::vector<Region> m_regions;
  /// At most this much has come to be paged in and free since the last trim.
  std::size_t m_idleBytes = 0;
};

}  // namespace dagchol
