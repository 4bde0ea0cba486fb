// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <vector>

namespace dagchol {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Asks for huge pages wherever the range covers one. Fresh memory then faults in several times as fast.
void adviseHugePages(void* data, std::size_t bytes);

/// As vector.resize(size), on huge pages if it is large.
template <class T>
void resizeLarge(std::vector<T>& vector, std::size_t size) {
  if (size > vector.capacity() && size * sizeof(T) > kHugePage) {
    vector.reserve(size);
    adviseHugePages(vector.data(), size * sizeof(T));
  }
  vector.resize(size);
}

template <class T>
std::vector<T> largeVector(std::size_t size) {
  std::vector<T> vector;
  resizeLarge(vector, size);
  return vector;
}

}  // namespace dagchol
