// SPDX-License-Identifier: MPL-2.0
#include "programs/io/bytes/byte_source.h"

#include <algorithm>
#include <array>
#include <utility>

namespace dagchol::cli {
namespace {

using ByteBlock = std::array<char, 1 << 14>;

}  // namespace

std::int64_t appendBytes(const ByteSource& source, std::int64_t most, std::string& bytes) {
  ByteBlock block;
  std::int64_t appended = 0;
  while (appended < most) {
    const std::size_t count = source(block.data(), std::min<std::int64_t>(block.size(), most - appended));
    if (count == 0) break;
    bytes.append(block.data(), count);
    appended += count;
  }
  return appended;
}

void discard(const ByteSource& source) {
  ByteBlock block;
  while (source(block.data(), block.size()) > 0) {
  }
}

ByteSource precededBy(std::string start, ByteSource rest) {
  return [start = std::move(start), rest = std::move(rest)](char* buffer, std::size_t capacity) mutable {
    if (start.empty()) return rest(buffer, capacity);
    const std::size_t count = start.copy(buffer, capacity);
    start.erase(0, count);
    return count;
  };
}

}  // namespace dagchol::cli
