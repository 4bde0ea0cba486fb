// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <map>
#include <string>

#include "programs/io/common/request.h"
#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// The bytes of each member of an .npz file, by its name without ".npy".
using NumpyMembers = std::map<std::string, std::string>;

/// Reads what SciPy's `save_npz` writes, in any of its five layouts, or one of the dense arrays of NumPy's `savez`.
StoredMatrix readNumpyArchive(const NumpyMembers& members, const std::string& name, const Request& request);

/// Reads the dense matrix or vector of an .npy file.
StoredMatrix readNumpyDense(std::string_view bytes, const std::string& name);

}  // namespace dagchol::cli
