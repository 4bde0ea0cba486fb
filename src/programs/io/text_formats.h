// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// Reads Matrix Market, Harwell-Boeing, Octave's text or plain numbers, whichever the first lines of `text` show.
StoredMatrix readText(const ByteSource& text, const std::string& name, const Request& request);

}  // namespace dagchol::cli
