// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>
#include <vector>

#include "programs/io/lines/line_reader.h"

namespace dagchol::cli {

/// Where a number stands on its line, and how it is meant.
struct FortranField {
  std::size_t begin;
  std::size_t end;
  int decimals;
  int scale;
};

/// The fields of a format such as (16I5), (1P,4D20.12) or (10(1X,I7)). Neither list is empty.
struct FortranFormat {
  std::vector<FortranField> firstLine;
  /// On a new line, Fortran resumes a format at its last group in parentheses.
  std::vector<FortranField> laterLines;
};

/// The formats in parentheses on the current line.
std::vector<FortranFormat> readFortranFormats(const LineReader& lines);

}  // namespace dagchol::cli
