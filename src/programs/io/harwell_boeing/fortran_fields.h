// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "programs/io/harwell_boeing/fortran_format.h"

namespace dagchol::cli {

/// One section of a Harwell-Boeing file: `count` numbers that begin on the next line. Fortran lets neighbouring fields
/// touch, and other writers ignore the widths, so a line is cut at blanks, or at blanks and signs, if that gives the
/// right number of fields, and at the format's columns otherwise.
class FortranFields {
 public:
  /// If the numbers form columns of `perColumn`, a line may end early with a column, as some writers have it.
  FortranFields(LineReader& lines, const FortranFormat& format, std::int64_t count, const char* meaning,
                std::int64_t perColumn = 0);

  /// The next field, valid until the following call.
  std::string_view next();

  /// The next field as a number.
  double nextReal();

 private:
  void readLine();
  std::size_t fieldsOnLine() const;
  bool cutAtSigns(std::size_t count);
  void cutAtColumns(std::size_t count);

  LineReader& m_lines;
  const FortranFormat& m_format;
  const std::vector<FortranField>* m_layout = nullptr;  ///< That of the current line.
  std::int64_t m_remaining;
  std::string m_meaning;
  std::int64_t m_perColumn;
  std::vector<std::string_view> m_fields;
  std::size_t m_used = 0;
  bool m_keepsWidths = false;
};

}  // namespace dagchol::cli
