// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace dagchol::cli {

/// A file that cannot be read or written. The message is "FILE: line N: CAUSE", or "FILE: CAUSE" when no line is at
/// fault.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}
  FileError(const std::string& file, std::int64_t line, const std::string& cause)
      : FileError(file, "line " + std::to_string(line) + ": " + cause) {}
};

}  // namespace dagchol::cli
