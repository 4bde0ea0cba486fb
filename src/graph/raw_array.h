// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <memory>

#include "support/array.h"

namespace dagchol {

/// An array that starts uninitialised, so that room for the worst case costs nothing until it is touched.
template <class T>
class RawArray {
 public:
  RawArray() = default;
  explicit RawArray(std::size_t size) : m_data(ArrayAllocator<T>::allocate(size), Free{size}) {}

  T* data() const { return m_data.get(); }
  T& operator[](std::ptrdiff_t i) const { return m_data.get()[i]; }

 private:
  static_assert(std::is_trivial_v<T>);

  struct Free {
    std::size_t size;
    void operator()(T* data) const { ArrayAllocator<T>::deallocate(data, size); }
  };

  std::unique_ptr<T, Free> m_data;
};

/// An uninitialised array of which few entries will be touched, so that huge pages would be wasted on it.
template <class T>
class SparseArray {
 public:
  explicit SparseArray(std::size_t size) : m_data(new T[size]) {}

  T* data() const { return m_data.get(); }
  T& operator[](std::ptrdiff_t i) const { return m_data.get()[i]; }

 private:
  std::unique_ptr<T[]> m_data;
};

}  // namespace dagchol
