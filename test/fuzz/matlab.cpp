// SPDX-License-Identifier: MPL-2.0
// The variables of a MAT-file of Level 5. Start from uncompressed files without their first 128 bytes. matio runs in a
// child process, so the fuzzer is not guided by it, and sees that its failures end as messages. A sanitizer in that
// process may leave a crash file while the fuzzer runs on: such a file shows a fault of matio.

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes = std::string(124, ' ') + std::string("\0\1IM", 4);
  dagchol::fuzz::checkBothReaders(bytes.append(dagchol::fuzz::viewOf(data, size)));
  return 0;
}
