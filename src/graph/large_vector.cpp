// SPDX-License-Identifier: MPL-2.0
#include "graph/large_vector.h"

#include <algorithm>
#include <cstdint>

#include "platform/system_memory.h"

namespace dagchol {
namespace {

/// Fewer bytes are filled sooner than a thread wakes.
constexpr std::size_t kSmallestPiece = 1 << 18;

}  // namespace

void forPagesOf(const void* data, std::size_t count, std::size_t size, const ForkJoin& loops,
                FunctionRef<void(std::size_t, std::size_t)> body) {
  const std::size_t bytes = count * size;
  if (bytes < 2 * kSmallestPiece || loops.threads() == 1) return body(0, count);
  const std::size_t piece = bytes > 2 * kHugePage ? kHugePage : kSmallestPiece;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(data) % piece;
  const auto itemAt = [&](std::size_t k) { return std::min(ceilDiv(std::max(k * piece, lead) - lead, size), count); };
  loops.forEach(static_cast<Index>(ceilDiv(lead + bytes, piece)), [&](Index k) { body(itemAt(k), itemAt(k + 1)); });
}

void preparePages(const std::vector<void*>& pages, const Executor& executor) {
  if (executor.threads() == 1) return;
  executor.forRanges(sizeOf(pages), 1, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) platform::populatePages(pages[k], kHugePage);
  });
}

}  // namespace dagchol
