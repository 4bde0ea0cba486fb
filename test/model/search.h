// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "model/subject.h"

namespace dagchol::model {

/// Takes solvers like `prototype` through seeded histories. A history that fails is shrunk, and then reported.
///
/// DAGCHOLESKY_EFFORT multiplies the number of histories, and DAGCHOLESKY_FIRST_SEED says where they start.
void search(const Subject& prototype);

}  // namespace dagchol::model
