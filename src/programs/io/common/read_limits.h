// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>

#include "platform/system_memory.h"

// What keeps a damaged file from taking all time or memory. doc/file-formats.md states each limit.
namespace dagchol::cli {

constexpr std::int64_t kMebibyte = std::int64_t{1} << 20;

constexpr std::int64_t kMaxDimension = std::numeric_limits<std::int32_t>::max();
constexpr std::int64_t kMaxLineBytes = kMebibyte;

/// Comments and blank lines in a row.
constexpr std::int64_t kMaxSkippedBytes = 16 * kMebibyte;

/// Empty rows and columns cost memory but no space in the file, so only the header vouches for them.
constexpr std::int64_t kMaxEmptyRows = 1000000;
constexpr std::int64_t kMaxEmptyRightHandSides = 100;

/// Compressed data may expand to the allowance plus a multiple of the bytes read. Text has indices that change from
/// line to line. But an array may hold one number throughout, and zlib then reaches its own limit of 1032.
constexpr std::int64_t kMaxExpansionOfText = 200;
constexpr std::int64_t kMaxExpansionOfArrays = 1100;
constexpr std::int64_t kExpansionAllowance = 256 * kMebibyte;

inline std::string beyondExpansionLimit(std::int64_t multiple = kMaxExpansionOfArrays) {
  return "the data expand beyond the limit of " + std::to_string(kExpansionAllowance / kMebibyte) + " MiB plus " +
         std::to_string(multiple) + " times their compressed size";
}

constexpr int kMaxArchiveMembers = 10000;

/// A binary file is held whole, beside the arrays and the entries that are made of it.
constexpr std::int64_t kHeldShareOfMemory = 4;

/// How many objects of the given size the machine's memory holds.
inline std::int64_t memoryCapacity(std::int64_t objectBytes) {
  constexpr double kAnyMachine = 1e18;
  return static_cast<std::int64_t>(std::min(platform::physicalMemory(), kAnyMachine)) / objectBytes;
}

}  // namespace dagchol::cli
