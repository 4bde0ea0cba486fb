// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "programs/io/entries/stored_matrix.h"
#include "programs/io/lines/number_table.h"

namespace dagchol::cli {

/// Reads a dense array that has no header, one row to a line, from a table that has begun.
StoredMatrix readPlainColumns(LineReader& lines, NumberTable& table);

}  // namespace dagchol::cli
