// SPDX-License-Identifier: MPL-2.0
#include "programs/io/bytes/binary_numbers.h"

#include <cstring>

namespace dagchol::cli {
namespace {

template <class To, class From>
To bitsAs(From bits) {
  To value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

double decodeNumber(std::uint64_t bits, const NumberType& type) {
  if (type.kind == NumberType::Unsigned) return static_cast<double>(bits);
  if (type.kind == NumberType::Float) {
    return type.bytes == sizeof(double) ? bitsAs<double>(bits) : bitsAs<float>(static_cast<std::uint32_t>(bits));
  }
  const std::uint64_t sign = std::uint64_t{1} << (8 * type.bytes - 1);
  return static_cast<double>(bitsAs<std::int64_t>((bits ^ sign) - sign));
}

}  // namespace

bool NumberType::isSupported() const {
  return bytes == 4 || bytes == 8 || (kind != Float && (bytes == 1 || bytes == 2));
}

std::uint64_t decodeUnsigned(std::string_view bytes, ByteOrder order) {
  const bool isBig = order == ByteOrder::Native ? bitsAs<char>(std::uint16_t{1}) == 0 : order == ByteOrder::Big;
  std::uint64_t value = 0;
  for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
    value = value << 8 | static_cast<unsigned char>(bytes[isBig ? byte : bytes.size() - 1 - byte]);
  }
  return value;
}

std::vector<double> decodeNumbers(std::string_view bytes, const NumberType& type) {
  std::vector<double> numbers(bytes.size() / type.bytes);
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    numbers[index] = decodeNumber(decodeUnsigned(bytes.substr(index * type.bytes, type.bytes), type.order), type);
  }
  return numbers;
}

}  // namespace dagchol::cli
