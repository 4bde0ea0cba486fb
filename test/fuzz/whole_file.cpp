// SPDX-License-Identifier: MPL-2.0
// Whole files: compression, archives, encodings and the choice of format.

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dagchol::fuzz::checkSymmetricReader(dagchol::fuzz::viewOf(data, size));
  return 0;
}
