// SPDX-License-Identifier: MPL-2.0
// The input begins at the line with the type and the size, which is where the format is recognised.

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string text = size % 2 == 0 ? "title\n3 1 1 1\n" : "title\n4 1 1 1 1\n";
  dagchol::fuzz::checkBothReaders(text.append(dagchol::fuzz::viewOf(data, size)));
  return 0;
}
