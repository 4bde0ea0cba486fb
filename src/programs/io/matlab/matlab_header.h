// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "programs/io/bytes/binary_numbers.h"

namespace dagchol::cli {

constexpr std::size_t kMatlabHeaderBytes = 128;

struct MatlabHeader {
  /// Level 5 is what MATLAB writes with -v6 and -v7, and HDF5 with -v7.3.
  enum { Level4, Level5, Hdf5 } layout;
  ByteOrder order;
};

/// What the first bytes of a file say, if they are those of a MAT-file.
std::optional<MatlabHeader> readMatlabHeader(std::string_view start);

}  // namespace dagchol::cli
