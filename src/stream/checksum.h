// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <cstdint>

namespace dagchol {

/// XXH64, by Yann Collet's specification, on a little-endian machine.
std::uint64_t checksum(const char* data, std::size_t size, std::uint64_t seed);

}  // namespace dagchol
