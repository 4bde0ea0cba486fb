// SPDX-License-Identifier: MPL-2.0
#include "graph/large_vector.h"

#include <algorithm>
#include <cstdint>

namespace dagchol {

void touchPages(void* data, std::size_t bytes, const ForkJoin& loops) {
  constexpr std::size_t kPage = 4096;
  if (bytes > kHugePage) adviseHugePages(data, bytes);
  if (bytes < 2 * kSmallestTouch || loops.threads() == 1) return;
  // Pieces end where huge pages do, so that no two threads wait for the same one.
  const std::size_t piece = bytes > 2 * kHugePage ? kHugePage : kSmallestTouch;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(data) % piece;
  loops.forEach(static_cast<Index>(ceilDiv(lead + bytes, piece)), [&](Index k) {
    const std::size_t end = std::min((k + 1) * piece - lead, bytes);
    for (std::size_t at = std::max(k * piece, lead) - lead; at < end; at += kPage)
      static_cast<volatile char*>(data)[at] = 0;
  });
}

}  // namespace dagchol
