// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <new>
#include <utility>

#include "support/types.h"

namespace dagchol {

/// A std::bad_alloc whose message gives the bytes needed.
class OutOfMemory : public std::bad_alloc {
 public:
  explicit OutOfMemory(double needed, double allowed = 0);
  const char* what() const noexcept override { return m_message; }

  double bytes;
  /// 0 if it was the system that refused.
  double limit;

 private:
  char m_message[160];
};

/// Throws OutOfMemory if `bytes` exceeds `limit`, or, when that is 0, what the machine or its cgroup has.
void checkMemory(double bytes, Offset limit);

/// Uninitialised bytes that start on a cache line, on huge pages when there are many. A vector load may run up to
/// kSlackBytes past their end.
class RawBuffer {
 public:
  static constexpr std::size_t kSlackBytes = 1024;

  /// Makes room for `bytes`. Growing discards the contents.
  void* reserve(std::size_t bytes) {
    if (bytes > m_capacity || !m_memory) grow(bytes);
    return data();
  }
  template <class T>
  T* reserveFor(Offset count) {
    return static_cast<T*>(reserve(static_cast<std::size_t>(count) * sizeof(T)));
  }
  void* data() const { return m_memory.get(); }
  std::size_t capacity() const { return m_capacity; }

 private:
  struct Free {
    void operator()(void* memory) const { freeLarge(memory); }
  };
  void grow(std::size_t bytes);

  std::unique_ptr<void, Free> m_memory;
  std::size_t m_capacity = 0;
};

/// A RawBuffer of plain values.
template <class T>
class Buffer {
 public:
  T* reserve(Offset count) { return m_bytes.reserveFor<T>(count); }
  T* data() const { return static_cast<T*>(m_bytes.data()); }
  T& operator[](Offset i) const { return data()[i]; }
  Offset capacity() const { return static_cast<Offset>(m_bytes.capacity() / sizeof(T)); }

 private:
  RawBuffer m_bytes;
};

/// Objects that tasks borrow and give back, so that their memory is allocated and paged in once.
template <class T>
class Pool {
 public:
  T* take() {
    return take([](const T& /*item*/) { return 0; });
  }

  /// The free object with the least `misfit`, and among equals the latest.
  template <class Misfit>
  T* take(const Misfit& misfit) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    if (m_free.empty()) {
      // Room is made first so that give() cannot fail.
      if (m_free.capacity() <= m_all.size()) m_free.reserve(2 * m_all.size() + 1);
      m_all.push_back(std::make_unique<T>());
      return m_all.back().get();
    }
    std::swap(*std::min_element(m_free.rbegin(), m_free.rend(), [&](T* a, T* b) { return misfit(*a) < misfit(*b); }),
              m_free.back());
    T* item = m_free.back();
    m_free.pop_back();
    return item;
  }

  void give(T* item) {
    const std::lock_guard<std::mutex> lock(m_mutex);
    m_free.push_back(item);
  }

  /// Takes back everything, also what an abandoned run left out.
  void reclaim() {
    m_free.clear();
    for (const auto& item : m_all) m_free.push_back(item.get());
  }

 private:
  std::mutex m_mutex;
  std::vector<std::unique_ptr<T>> m_all;
  std::vector<T*> m_free;
};

}  // namespace dagchol
