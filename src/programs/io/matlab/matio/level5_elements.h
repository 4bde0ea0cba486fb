// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "programs/io/bytes/binary_numbers.h"

namespace dagchol::cli {

/// Throws `FileError` unless each variable of a Level 5 file is whole, has the right checksum if it is compressed, and
/// all together expand to at most `mostBytes`. matio checks none of these, and may return wrong values without a word.
void checkLevel5Elements(std::string_view file, ByteOrder order, const std::string& name, std::int64_t mostBytes);

}  // namespace dagchol::cli
