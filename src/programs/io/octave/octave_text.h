// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// Whether this is one of the comments in which Octave describes a variable, such as "# rows: 5".
bool isOctaveKeyword(std::string_view line);

/// Reads a variable of Octave's text format, if the current line begins a description that states a size. Otherwise it
/// returns nothing, and that line is current again.
std::optional<StoredMatrix> readOctaveText(LineReader& lines, const Request& request);

}  // namespace dagchol::cli
