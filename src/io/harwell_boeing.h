// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "io/stored_matrix.h"

namespace dagchol::cli {

/// Reads a Harwell-Boeing or Rutherford-Boeing file whose first line is the current one. Empty if the header is not of
/// that kind; an error after the header is recognised throws.
std::optional<StoredMatrix> readHarwellBoeing(LineReader& lines);

}  // namespace dagchol::cli
