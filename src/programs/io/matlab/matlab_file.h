// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// Reads one variable of a MAT-file of version 5 to 7.3, or says that this build has no matio. The file may expand
/// to `mostBytes`.
StoredMatrix readMatlab(std::string_view bytes, const std::string& name, const Request& request,
                        std::int64_t mostBytes);

}  // namespace dagchol::cli
