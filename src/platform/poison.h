// SPDX-License-Identifier: MPL-2.0
// Tells AddressSanitizer which parts of the library's own heap hold no array. Other builds do nothing.
#pragma once

#include <cstddef>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define DAGCHOL_HAS_ADDRESS_SANITIZER
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(DAGCHOL_HAS_ADDRESS_SANITIZER)
#include <sanitizer/asan_interface.h>
#endif

namespace dagchol::platform {

#ifdef ASAN_POISON_MEMORY_REGION
inline constexpr bool kPoisons = true;
inline void poison(const void* start, std::size_t bytes) { ASAN_POISON_MEMORY_REGION(start, bytes); }
inline void unpoison(const void* start, std::size_t bytes) { ASAN_UNPOISON_MEMORY_REGION(start, bytes); }
#else
inline constexpr bool kPoisons = false;
inline void poison(const void* /*start*/, std::size_t /*bytes*/) {}
inline void unpoison(const void* /*start*/, std::size_t /*bytes*/) {}
#endif

}  // namespace dagchol::platform
