// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// Reads the matrix in `file`, whose compression, container and format show in its contents. From an archive it takes
/// the member NAME/NAME.EXTENSION, or NAME/NAME_b.EXTENSION for right-hand sides, and failing that the only matrix
/// file.
StoredMatrix unpackMatrix(const ByteSource& file, const std::string& name, const Request& request);

}  // namespace dagchol::cli
