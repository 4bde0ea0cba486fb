// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/fork_join.h"

namespace dagchol {

/// Vertices in one task of a loop that does little for each. Fewer give more parallelism and more scheduling.
inline constexpr Index kVerticesPerTask = 1 << 13;

/// Calls body(first, last) on pieces of the `count` items of `size` bytes at `data`. The pieces of a large array end
/// where huge pages do, so that no two threads wait for the same one.
void forPagesOf(const void* data, std::size_t count, std::size_t size, const ForkJoin& loops,
                FunctionRef<void(std::size_t, std::size_t)> body);

/// Faults in huge pages on all threads at once, so that no serial step or chain of tasks waits for one after another.
void preparePages(const std::vector<void*>& pages, const Executor& executor);

/// As vector.assign(size, value). The page faults, which take far longer than the filling, are shared among threads.
template <class T>
void assignLarge(Array<T>& vector, std::size_t size, const ForkJoin& loops,
                 const typename Array<T>::value_type& value = T()) {
  if (size * sizeof(T) < kLargeArray) return vector.assign(size, value);
  vector.clear();
  vector.resizeUnset(size);
  forPagesOf(vector.data(), size, sizeof(T), loops, [&](std::size_t first, std::size_t last) {
    std::fill(vector.data() + first, vector.data() + last, T(value));
  });
}

/// vector[k] = valueAt(k) for k below `size`, in parallel.
template <class T, class ValueAt>
void generateLarge(Array<T>& vector, Index size, const ForkJoin& loops, const ValueAt& valueAt) {
  vector.resizeUnset(size);
  loops.forRanges(size, 4 * kVerticesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) vector[k] = valueAt(k);
  });
}

/// As assignLarge(), unless the vector has that size already.
template <class T>
void ensureLarge(Array<T>& vector, std::size_t size, const ForkJoin& loops,
                 const typename Array<T>::value_type& value = T()) {
  if (vector.size() != size) assignLarge(vector, size, loops, value);
}

/// The indices below `count` for which `holds` is true, ascending.
template <class Predicate>
Array<Index> indicesWhere(Index count, const ForkJoin& loops, const Predicate& holds) {
  Array<Array<Index>> parts(ceilDiv(count, kVerticesPerTask));
  loops.forRanges(count, kVerticesPerTask, [&](Index first, Index last) {
    Array<Index> found;
    for (Index k = first; k < last; ++k) {
      if (holds(k)) found.push_back(Index{k});
    }
    parts[first / kVerticesPerTask] = std::move(found);
  });
  if (parts.size() == 1) return std::move(parts.front());
  Array<Index> all;
  for (const Array<Index>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// inverse[permutation[k]] = k.
inline Array<Index> inversePermutation(const Array<Index>& permutation, const ForkJoin& loops) {
  Array<Index> inverse;
  inverse.resizeUnset(permutation.size());
  loops.forRanges(sizeOf(permutation), kVerticesPerTask, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) inverse[permutation[k]] = k;
  });
  return inverse;
}

}  // namespace dagchol
