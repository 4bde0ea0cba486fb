// SPDX-License-Identifier: MPL-2.0
// The first byte picks a banner, so that every input reaches the size line and the entries.

#include <array>

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  constexpr std::array<const char*, 4> kSymmetries = {"general\n", "symmetric\n", "hermitian\n", "skew-symmetric\n"};
  std::string text = "%%MatrixMarket matrix ";
  text += (data[0] & 4) != 0 ? "array " : "coordinate ";
  text += (data[0] & 8) != 0 ? "complex " : "real ";
  text += kSymmetries[data[0] % 4];
  dagchol::fuzz::checkSymmetricReader(text.append(dagchol::fuzz::viewOf(data + 1, size - 1)));
  return 0;
}
