// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace dagchol::cli {

enum class ByteOrder { Little, Big, Native };

/// How a binary file stores a real number.
struct NumberType {
  enum Kind { Signed, Unsigned, Float } kind;
  std::size_t bytes;
  ByteOrder order;

  /// Integers of 1 to 8 bytes, and floats of 4 or 8.
  bool isSupported() const;
};

/// The unsigned integer in `bytes`, of which there are at most 8.
std::uint64_t decodeUnsigned(std::string_view bytes, ByteOrder order);

/// The numbers in `bytes`. A double holds any index exactly, so this serves for indices too.
std::vector<double> decodeNumbers(std::string_view bytes, const NumberType& type);

}  // namespace dagchol::cli
