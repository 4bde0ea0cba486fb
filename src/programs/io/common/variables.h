// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "programs/io/common/request.h"

namespace dagchol::cli {

/// A numeric matrix or vector among the variables of a MATLAB, Octave or NumPy file. A structure's field is
/// "Problem.A".
struct Variable {
  std::string name;
  std::uint64_t rows;
  std::uint64_t columns;
  bool isSparse;
};

struct VariableChoice {
  std::string name;
  std::string note;  ///< Empty if nothing was assumed.
};

/// The variable that is named, else the one with the usual name, else the only one that fits. Throws `FileError`.
VariableChoice chooseVariable(const std::vector<Variable>& variables, const std::string& file, const Request& request);

}  // namespace dagchol::cli
