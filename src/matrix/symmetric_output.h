// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/pattern.h"
#include "runtime/executor.h"

namespace dagchol {

/// The entries of both triangles of a pattern, each once.
Offset symmetricEntries(const Pattern& pattern);

/// Writes both triangles in sorted compressed columns. Repeated entries must have equal values.
template <class Scalar>
void writeSymmetric(const Pattern& pattern, const Values<Scalar>& values, bool hermitian, IndexArray start,
                    IndexArray row, Scalar* out, const Executor& executor);

}  // namespace dagchol
