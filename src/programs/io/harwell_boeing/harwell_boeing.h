// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// Reads a Harwell-Boeing or Rutherford-Boeing file whose first line is the current one: its right-hand sides if they
/// are wanted and it has any, and otherwise its matrix. Empty, with the same line current, if the header is not of that
/// kind; an error after the header is recognised throws.
std::optional<StoredMatrix> readHarwellBoeing(LineReader& lines, const Request& request);

}  // namespace dagchol::cli
