// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "programs/io/entries/stored_matrix.h"
#include "programs/io/matrix_file.h"

namespace dagchol::cli {

/// Sorts the entries and sums repeated ones. Throws `FileError` unless they form a symmetric or Hermitian matrix.
SymmetricMatrix toLowerTriangle(const StoredMatrix& stored);

}  // namespace dagchol::cli
