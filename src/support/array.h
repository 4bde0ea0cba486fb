// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>
#include <vector>

#include "support/heap.h"

namespace dagchol {

template <class T>
inline constexpr bool kIsPlain = std::is_trivial_v<T>&& std::is_trivially_copy_assignable_v<T>;

/// Takes large arrays from the thread's Heap, and leaves plain values unset unless they are given.
template <class T>
struct ArrayAllocator {
  using value_type = T;

  ArrayAllocator() = default;
  template <class Other>
  ArrayAllocator(const ArrayAllocator<Other>& /*other*/) {}

  static T* allocate(std::size_t count) {
    return isLarge(count) ? static_cast<T*>(allocateLarge(count * itemBytes())) : std::allocator<T>().allocate(count);
  }
  static void deallocate(T* memory, std::size_t count) noexcept {
    isLarge(count) ? freeLarge(memory) : std::allocator<T>().deallocate(memory, count);
  }
  template <class Plain, class = std::enable_if_t<kIsPlain<Plain>>>
  static void construct(Plain* place) {
    new (place) Plain;
  }

  friend bool operator==(ArrayAllocator /*left*/, ArrayAllocator /*right*/) { return true; }
  friend bool operator!=(ArrayAllocator /*left*/, ArrayAllocator /*right*/) { return false; }

 private:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): an array may hold pointers.
  static constexpr std::size_t itemBytes() { return sizeof(T); }
  static bool isLarge(std::size_t count) { return count >= (kLargeArray + itemBytes() - 1) / itemBytes(); }
};

/// A std::vector on the thread's Heap.
template <class T>
class Array : public std::vector<T, ArrayAllocator<T>> {
  using Vector = std::vector<T, ArrayAllocator<T>>;

 public:
  using Vector::resize;
  using Vector::Vector;
  Array() = default;
  explicit Array(std::size_t size) : Vector(size) { setFrom(0); }

  void resize(std::size_t size) {
    const std::size_t before = this->size();
    Vector::resize(size);
    setFrom(before);
  }
  /// New plain values are left for the caller to write, whose threads then share the page faults.
  void resizeUnset(std::size_t size) { Vector::resize(size); }

 private:
  void setFrom([[maybe_unused]] std::size_t first) {
    if constexpr (kIsPlain<T>) {
      if (first < this->size()) std::fill(this->begin() + first, this->end(), T());
    }
  }
};

}  // namespace dagchol
