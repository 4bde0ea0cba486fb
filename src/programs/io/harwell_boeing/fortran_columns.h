// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>

#include "programs/io/entries/stored_matrix.h"
#include "programs/io/harwell_boeing/fortran_format.h"

// The data of a Harwell-Boeing file, from the next line on. `matrix` has its shape already, and gets its entries.
namespace dagchol::cli {

/// Column pointers, then `count` row indices, then their values.
void readCompressedColumns(LineReader& lines, const FortranFormat& pointers, const FortranFormat& indices,
                           const FortranFormat& values, std::int64_t count, StoredMatrix& matrix);

/// Every value, column by column.
void readFullColumns(LineReader& lines, const FortranFormat& format, StoredMatrix& matrix);

}  // namespace dagchol::cli
