// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "programs/cli/arguments.h"
#include "programs/io/matrix_file.h"

// The files that the command line names. What is assumed about them goes to standard error.
namespace dagchol::cli {

SymmetricMatrix readMatrix(const Arguments& arguments);

/// Without columns if none are named.
DenseMatrix readRightHandSides(const Arguments& arguments, std::int64_t rows);

}  // namespace dagchol::cli
