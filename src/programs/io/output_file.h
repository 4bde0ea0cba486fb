// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

#include "programs/io/common/file_error.h"

namespace dagchol::cli {

/// Throws `FileError` if `writeWholeFile` could not write to `path`, so that a typing error shows before a long solve.
/// It creates and changes nothing.
void checkWritable(const std::string& path);

/// Gives `path` the new contents, or throws `FileError` and leaves it as it was. A symbolic link is followed, and an
/// existing file keeps its permissions. What cannot be replaced is written to directly: pipes, devices, and standard
/// output under the name "-" or any other.
void writeWholeFile(const std::string& path, std::string_view contents);

using FileWriter = std::function<void(std::ostream&)>;

/// The same for contents that are too large to hold. If `write` throws, that passes on and the file stays as it was.
void streamWholeFile(const std::string& path, const FileWriter& write);

}  // namespace dagchol::cli
