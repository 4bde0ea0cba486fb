// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "platform/compiler.h"
#include "support/types.h"

/// Marks a function that only prefetches. GCC finds no effect in one, and drops its calls unless they are inlined
/// first.
#define DAGCHOL_PREFETCHER DAGCHOL_ALWAYS_INLINE

namespace dagchol {

DAGCHOL_PREFETCHER void prefetchBytes(const void* start, Offset bytes) {
  for (Offset at = 0; at < bytes; at += kCacheLine) platform::prefetch(static_cast<const char*>(start) + at);
}

/// Asks for what lies `count` items on in an array, which may end before that, or be null.
template <class T>
DAGCHOL_PREFETCHER void prefetchAhead(const T* from, Offset count, Offset bytes = kCacheLine) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(from) + count * Offset{sizeof(T)};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array.
  prefetchBytes(reinterpret_cast<const void*>(address), bytes);
}

}  // namespace dagchol
