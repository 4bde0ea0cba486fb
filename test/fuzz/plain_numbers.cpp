// SPDX-License-Identifier: MPL-2.0
// Each byte picks a word or a separator, so that every input is a table of numbers, or nearly.

#include <array>

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array<const char*, 16> kPieces = {"0",  "1",   "2", "3", "1 ", "2 ", "3 ",  " ",
                                                   "\n", "4\n", ",", ";", ".5", "-",  "e30", "x"};
  std::string text;
  for (std::size_t index = 0; index < size; ++index) text += kPieces[data[index] % kPieces.size()];
  dagchol::fuzz::checkBothReaders(text);
  return 0;
}
