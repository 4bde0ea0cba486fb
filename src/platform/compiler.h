// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>

#if !defined(__GNUC__) && !defined(__clang__)
#include <intrin.h>
#endif

#if defined(__GNUC__) || defined(__clang__)
#define DAGCHOL_ALWAYS_INLINE [[gnu::always_inline]] inline
#else
#define DAGCHOL_ALWAYS_INLINE __forceinline
#endif

namespace dagchol::platform {

#if defined(__GNUC__) || defined(__clang__)

/// Starts to read a cache line. Any address is allowed.
DAGCHOL_ALWAYS_INLINE void prefetch(const void* address) { __builtin_prefetch(address); }
/// The same, but no nearer than the second level, so that it displaces nothing that is in use.
DAGCHOL_ALWAYS_INLINE void prefetchToLevel2(const void* address) { __builtin_prefetch(address, 0, 2); }
/// `word` must not be 0.
inline int countTrailingZeros(std::uint64_t word) { return __builtin_ctzll(word); }

#else

#ifdef _M_ARM64
DAGCHOL_ALWAYS_INLINE void prefetch(const void* address) { __prefetch(address); }
DAGCHOL_ALWAYS_INLINE void prefetchToLevel2(const void* address) { __prefetch(address); }
#else
DAGCHOL_ALWAYS_INLINE void prefetch(const void* address) {
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
}
DAGCHOL_ALWAYS_INLINE void prefetchToLevel2(const void* address) {
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T1);
}
#endif

inline int countTrailingZeros(std::uint64_t word) {
  unsigned long place = 0;
  _BitScanForward64(&place, word);
  return static_cast<int>(place);
}

#endif

}  // namespace dagchol::platform
