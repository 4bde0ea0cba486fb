// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace dagchol::cli {

/// What is wanted of a file, which may hold a matrix, right-hand sides, and more.
struct Request {
  /// The order of the matrix if its right-hand sides are wanted, and nothing if the matrix is.
  std::optional<std::int64_t> rightHandSideRows;
  /// A variable of a MATLAB, Octave or NumPy file. If this is empty, the reader chooses.
  std::string variable;

  bool wantsMatrix() const { return !rightHandSideRows; }
};

}  // namespace dagchol::cli
