// SPDX-License-Identifier: MPL-2.0
// Whatever is accepted as right-hand sides must also survive being written and read again.

#include "check_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dagchol;
  constexpr std::int64_t kRows = 3;
  cli::DenseMatrix matrix;
  try {
    matrix = cli::readDenseMatrix(fuzz::sourceOf(fuzz::viewOf(data, size)), "input", kRows);
  } catch (const cli::FileError&) {
    return 0;
  }
  fuzz::require(matrix.rows == kRows && matrix.cols > 0 && fuzz::allFinite(matrix.values));
  const std::string written = cli::formatDenseMatrix(matrix);
  fuzz::require(cli::readDenseMatrix(fuzz::sourceOf(written), "output", kRows).values == matrix.values);
  return 0;
}
