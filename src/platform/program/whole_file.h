// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <functional>
#include <string>
#include <string_view>

// The system's part of io/output_file.h, which states what these do. Here they throw std::system_error.
namespace dagchol::platform {

/// Takes the next bytes of a file. False once writing has failed.
using PutBytes = std::function<bool(std::string_view)>;
/// Puts a file's bytes, piece by piece, and throws nothing. False if they are not whole, and must replace nothing.
using FileContents = std::function<bool(const PutBytes&)>;

void checkWritable(const std::string& path);
void writeWholeFile(const std::string& path, const FileContents& contents);

}  // namespace dagchol::platform
