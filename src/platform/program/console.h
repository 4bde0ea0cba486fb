// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdio>
#include <string_view>

namespace dagchol::platform {

/// Standard input, with no translation of its bytes.
std::FILE* binaryStandardInput();

/// Whether standard error is a terminal that understands escape sequences.
bool standardErrorIsTerminal();

/// Writes past the C library's buffers, and so may be called from a signal handler. Failure is ignored.
void writeToStandardError(std::string_view text);

}  // namespace dagchol::platform
