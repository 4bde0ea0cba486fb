// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "programs/io/entries/stored_matrix.h"
#include "programs/io/lines/number_table.h"

namespace dagchol::cli {

/// Whether the current line of the table could be a node, a freedom, a node, a freedom and a value.
bool isAbaqusEntry(const NumberTable& table);

/// Reads Abaqus's "matrix input" format, from a table that has begun. The unknowns are the freedoms that occur, by
/// node and then by freedom. Internal nodes, which have negative labels, come last.
StoredMatrix readAbaqusMatrix(LineReader& lines, NumberTable& table);

}  // namespace dagchol::cli
