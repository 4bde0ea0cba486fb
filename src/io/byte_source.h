// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <functional>

namespace dagchol::cli {

/// Puts up to `capacity` bytes into `buffer` and returns their number, which is zero only at the end.
using ByteSource = std::function<std::size_t(char* buffer, std::size_t capacity)>;

}  // namespace dagchol::cli
