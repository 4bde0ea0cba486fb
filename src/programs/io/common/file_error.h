// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace dagchol::cli {

/// A file that cannot be read or written. The message is "FILE: line N: CAUSE", or "FILE: CAUSE" when no line is at
/// fault, for which the line is 0.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& file, const std::string& cause)
      : std::runtime_error(file + ": " + cause), m_causeAt(file.size() + 2) {}
  FileError(const std::string& file, std::int64_t line, const std::string& cause)
      : FileError(file, line > 0 ? "line " + std::to_string(line) + ": " + cause : cause) {}

  /// The message without the file.
  const char* cause() const { return what() + m_causeAt; }

 private:
  std::size_t m_causeAt;
};

}  // namespace dagchol::cli
