// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "runtime/fork_join.h"
#include "support/huge_pages.h"

namespace dagchol {

/// Vertices in one task of a loop that does little for each. Fewer give more parallelism and more scheduling.
inline constexpr Index kVerticesPerTask = 1 << 13;

/// Fewer bytes are paged in sooner than a thread wakes.
inline constexpr std::size_t kSmallestTouch = 1 << 17;

/// Faults in the pages of memory that holds nothing yet, in parallel.
void touchPages(void* data, std::size_t bytes, const ForkJoin& loops);

/// As vector.reserve(size). The page faults, which take far longer than any filling, are shared among threads.
template <class T>
void reserveLarge(std::vector<T>& vector, std::size_t size, const ForkJoin& loops) {
  if (size <= vector.capacity()) return;
  vector.reserve(size);
  const std::size_t bytes = (size - vector.size()) * sizeof(T);
  if (bytes >= 2 * kSmallestTouch) touchPages(vector.data() + vector.size(), bytes, loops);
}

/// As vector.assign(size, value), with those page faults.
template <class T>
void assignLarge(std::vector<T>& vector, std::size_t size, const ForkJoin& loops,
                 const typename std::vector<T>::value_type& value = T()) {
  vector.clear();
  reserveLarge(vector, size, loops);
  vector.resize(size, value);
}

/// The same, unless the vector has that size already.
template <class T>
void ensureLarge(std::vector<T>& vector, std::size_t size, const ForkJoin& loops,
                 const typename std::vector<T>::value_type& value = T()) {
  if (vector.size() != size) assignLarge(vector, size, loops, value);
}

/// The indices below `count` for which `holds` is true, ascending.
template <class Predicate>
std::vector<Index> indicesWhere(Index count, const ForkJoin& loops, const Predicate& holds) {
  std::vector<std::vector<Index>> parts(ceilDiv(count, kVerticesPerTask));
  loops.forRanges(count, kVerticesPerTask, [&](Index first, Index last) {
    std::vector<Index> found;
    for (Index k = first; k < last; ++k) {
      if (holds(k)) found.push_back(Index{k});
    }
    parts[first / kVerticesPerTask] = std::move(found);
  });
  if (parts.size() == 1) return std::move(parts.front());
  std::vector<Index> all;
  for (const std::vector<Index>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// inverse[permutation[k]] = k.
inline std::vector<Index> inversePermutation(const std::vector<Index>& permutation, const ForkJoin& loops) {
  std::vector<Index> inverse;
  assignLarge(inverse, permutation.size(), loops);
  loops.forRanges(sizeOf(permutation), kVerticesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) inverse[permutation[k]] = k;
  });
  return inverse;
}

}  // namespace dagchol
