// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/inputs.h"

#include <iostream>

namespace dagchol::cli {
namespace {

void printNotes(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) std::cerr << "dagchol: note: " << note << "\n";
}

}  // namespace

SymmetricMatrix readMatrix(const Arguments& arguments) {
  SymmetricMatrix file = readSymmetricMatrix(arguments.matrix, arguments.variable);
  if (file.hasRightHandSides && arguments.rhs.empty()) {
    file.notes.emplace_back(
        "the right-hand sides within the Harwell-Boeing file are not used; to solve for them, name the file after "
        "--rhs too");
  }
  printNotes(file.notes);
  return file;
}

DenseMatrix readRightHandSides(const Arguments& arguments, std::int64_t rows) {
  if (arguments.rhs.empty()) return {};
  DenseMatrix rhs = readDenseMatrix(arguments.rhs, rows, arguments.rhsVariable);
  printNotes(rhs.notes);
  return rhs;
}

}  // namespace dagchol::cli
