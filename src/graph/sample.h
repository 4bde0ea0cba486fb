// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "support/types.h"

namespace dagchol {

/// The k-th of a sequence of indices below `size` that is spread evenly and follows no period.
inline Index sampleIndex(Index k, Index size) {
  const std::uint64_t fraction = static_cast<std::uint32_t>((k + 1U) * 0x9E3779B9U);
  return static_cast<Index>(fraction * size >> 32);
}

/// False if hardly any index below `size` has the property, and true if a good share has.
template <class Predicate>
bool showsInSample(Index size, const Predicate& holds) {
  constexpr Index kSampleSize = 48;
  for (Index k = 0; k < std::min(kSampleSize, size / 8); ++k) {
    if (holds(sampleIndex(k, size))) return true;
  }
  return false;
}

}  // namespace dagchol
