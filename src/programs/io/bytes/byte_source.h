// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

namespace dagchol::cli {

/// Puts up to `capacity` bytes into `buffer` and returns their number, which is zero only at the end.
using ByteSource = std::function<std::size_t(char* buffer, std::size_t capacity)>;

/// Appends bytes until `source` ends or has given `most`, and returns their number.
std::int64_t appendBytes(const ByteSource& source, std::int64_t most, std::string& bytes);

/// Reads `source` to its end.
void discard(const ByteSource& source);

/// Gives `start`, and then what `rest` gives.
ByteSource precededBy(std::string start, ByteSource rest);

}  // namespace dagchol::cli
