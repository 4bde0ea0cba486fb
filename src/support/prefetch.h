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

}  // namespace dagchol
