// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "io/number_table.h"
#include "io/stored_matrix.h"

namespace dagchol::cli {

/// Reads a square matrix that has no header, as lines of row, column and value, from a table that has begun.
StoredMatrix readPlainTriplets(LineReader& lines, NumberTable& table);

}  // namespace dagchol::cli
