// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "programs/io/entries/stored_matrix.h"
#include "programs/io/lines/number_table.h"

namespace dagchol::cli {

/// Reads a square matrix that has no header, as lines of row, column and value, from a table that has begun.
StoredMatrix readPlainTriplets(LineReader& lines, NumberTable& table);

}  // namespace dagchol::cli
