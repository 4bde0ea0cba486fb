// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "programs/io/entries/entry_pairs.h"

namespace dagchol::cli {

/// How the entries of a file make a whole matrix.
struct SymmetryFound {
  Symmetry implied;  ///< What gives the other triangle. General if the file lists both.
  bool isHermitian;  ///< False for a matrix that is only complex symmetric.
  std::string note;  ///< What has been assumed, if anything.
};

/// Weighs the header against the entries. Throws `FileError` if they give no symmetric or Hermitian matrix, or two.
SymmetryFound findSymmetry(const StoredMatrix& stored, const EntryPairs& pairs);

}  // namespace dagchol::cli
