// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <string_view>

#include "io/stored_matrix.h"

namespace dagchol::cli {

/// Reads the matrix in `file`, whose compression, container and format show in its contents. From an archive it takes
/// the member NAME/NAME`suffix`.EXTENSION, and failing that the only matrix file.
StoredMatrix unpackMatrix(const ByteSource& file, const std::string& name, std::string_view suffix);

}  // namespace dagchol::cli
