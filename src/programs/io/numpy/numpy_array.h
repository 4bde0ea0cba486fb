// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "programs/io/bytes/binary_numbers.h"
#include "programs/io/entries/matrix_builder.h"

namespace dagchol::cli {

/// A view of the bytes of one .npy file. Its members throw `FileError`.
class NumpyArray {
 public:
  static bool isRecognised(std::string_view start);

  NumpyArray(std::string_view bytes, std::string name);

  const std::vector<std::int64_t>& shape() const { return m_shape; }
  /// Whether the last index varies fastest.
  bool isRowMajor() const { return m_isRowMajor; }
  /// Whether the type is a number of any kind, if perhaps not one that `values` reads.
  bool isNumeric() const;

  ArrayValues values() const;
  std::vector<double> indices() const;
  /// The ASCII characters of a string.
  std::string text() const;

 private:
  std::string_view headerValue(std::string_view key, char opening, char closing) const;
  void readShape();
  [[noreturn]] void fail(const std::string& cause) const;

  std::string m_name;
  std::string_view m_header;
  std::string_view m_data;
  std::string_view m_type;
  std::vector<std::int64_t> m_shape;
  bool m_isRowMajor = true;
};

}  // namespace dagchol::cli
