// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <string_view>

// The system's part of io/output_file.h, which states what these do. Here they throw std::system_error.
namespace dagchol::platform {

void checkWritable(const std::string& path);
void writeWholeFile(const std::string& path, std::string_view contents);

}  // namespace dagchol::platform
