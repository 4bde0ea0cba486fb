// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/line_reader.h"

namespace dagchol::cli {

/// A Fortran format of one repeated field, such as (16I5) or (1P,4D20.12).
struct FortranFormat {
  int perLine = 1;
  int width = 0;
  int decimals = 0;
  int scale = 0;
};

/// The formats in parentheses on the current line.
std::vector<FortranFormat> readFortranFormats(const LineReader& lines);

/// One section of a Harwell-Boeing file: `count` numbers that begin on the next line. Fortran lets neighbouring fields
/// touch, and other writers ignore the widths, so a line is cut at blanks if that gives the right number of fields, and
/// at the format's columns otherwise.
class FortranFields {
 public:
  FortranFields(LineReader& lines, const FortranFormat& format, std::int64_t count, const char* meaning);

  /// The next field, valid until the following call.
  std::string_view next();

  /// The next field as a number.
  double nextReal();

 private:
  void readLine();
  void cutAtColumns(std::size_t count);

  LineReader& m_lines;
  FortranFormat m_format;
  std::int64_t m_remaining;
  std::string m_meaning;
  std::vector<std::string_view> m_fields;
  std::size_t m_used = 0;
  bool m_keepsWidths = false;
};

}  // namespace dagchol::cli
