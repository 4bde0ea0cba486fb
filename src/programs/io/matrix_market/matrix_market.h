// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string_view>

#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

bool isMatrixMarketBanner(std::string_view line);

/// Reads from the banner, which is the current line, to the end of the text.
StoredMatrix readMatrixMarket(LineReader& lines);

}  // namespace dagchol::cli
