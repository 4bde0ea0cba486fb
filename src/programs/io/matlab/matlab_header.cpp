// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matlab/matlab_header.h"

namespace dagchol::cli {
namespace {

/// Level 4 has no magic. It begins with five integers: the type, whose decimal digits are the byte order, zero, the
/// precision and the kind; the rows; the columns; whether there is an imaginary part; and the length of the name.
bool beginsAsLevel4(std::string_view start, ByteOrder order) {
  constexpr std::size_t kIntegerBytes = 4;
  constexpr std::uint64_t kLongestName = 64;
  if (start.size() <= 5 * kIntegerBytes) return false;
  const auto integer = [&](int index) {
    return decodeUnsigned(start.substr(index * kIntegerBytes, kIntegerBytes), order);
  };
  const std::uint64_t type = integer(0);
  return type / 100 == (order == ByteOrder::Big ? 10 : 0) && type / 10 % 10 <= 5 && type % 10 <= 2 && integer(3) <= 1 &&
         integer(4) >= 2 && integer(4) <= kLongestName;
}

}  // namespace

std::optional<MatlabHeader> readMatlabHeader(std::string_view start) {
  for (const ByteOrder order : {ByteOrder::Little, ByteOrder::Big}) {
    if (beginsAsLevel4(start, order)) return MatlabHeader{MatlabHeader::Level4, order};
    if (start.size() < kMatlabHeaderBytes) continue;
    // The header ends with the version and the letters MI, each as a 16-bit integer.
    if (decodeUnsigned(start.substr(kMatlabHeaderBytes - 2, 2), order) != ('M' << 8 | 'I')) continue;
    const std::uint64_t version = decodeUnsigned(start.substr(kMatlabHeaderBytes - 4, 2), order);
    if (version == 0x100) return MatlabHeader{MatlabHeader::Level5, order};
    if (version == 0x200) return MatlabHeader{MatlabHeader::Hdf5, order};
  }
  return std::nullopt;
}

}  // namespace dagchol::cli
