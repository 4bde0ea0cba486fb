// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>

#include "support/array.h"

namespace dagchol {

/// Numbers a row, a column, a vertex, a node or a block.
using Index = std::int32_t;
/// Counts or addresses entries, of which a factor can have more than 2^31.
using Offset = std::int64_t;

/// No parent, no partner, not yet seen.
inline constexpr Index kNone = -1;

/// In bytes.
inline constexpr int kCacheLine = 64;

template <class Container>
Index sizeOf(const Container& container) {
  return static_cast<Index>(container.size());
}

template <class T>
constexpr T ceilDiv(T value, T divisor) {
  return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T roundUp(T value, T multiple) {
  return ceilDiv(value, multiple) * multiple;
}

/// A view of consecutive elements that something else owns.
template <class T>
class Span {
 public:
  Span() = default;
  Span(T* first, T* last) : m_first(first), m_last(last) {}
  T* begin() const { return m_first; }
  T* end() const { return m_last; }
  T* data() const { return m_first; }
  Index size() const { return static_cast<Index>(m_last - m_first); }
  bool empty() const { return m_first == m_last; }
  T& operator[](Offset i) const { return m_first[i]; }

 private:
  T* m_first = nullptr;
  T* m_last = nullptr;
};

template <class T>
Span<const T> spanOf(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

inline Array<Index> inversePermutation(const Array<Index>& permutation) {
  Array<Index> inverse(permutation.size());
  for (Index k = 0; k < sizeOf(permutation); ++k) inverse[permutation[k]] = k;
  return inverse;
}

}  // namespace dagchol
