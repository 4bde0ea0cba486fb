// SPDX-License-Identifier: MPL-2.0
// Whole files, read as right-hand sides.

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dagchol::fuzz::checkDenseReader(dagchol::fuzz::viewOf(data, size));
  return 0;
}
