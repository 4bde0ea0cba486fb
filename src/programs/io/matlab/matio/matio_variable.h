// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "programs/io/common/request.h"
#include "programs/io/common/variables.h"
#include "programs/io/entries/matrix_builder.h"

namespace dagchol::cli {

/// A variable as matio returns it, unchecked.
struct MatioVariable {
  VariableChoice choice;
  std::vector<double> shape;
  std::vector<double> pointers;  ///< Those of the compressed columns. Empty for a dense matrix.
  std::vector<double> indices;
  ArrayValues values;
};

/// Chooses a variable of the file at `path`, which messages call `name`, and reads it. Throws `FileError`.
MatioVariable readMatioVariable(const std::string& path, const std::string& name, const Request& request,
                                std::int64_t mostBytes);

}  // namespace dagchol::cli
