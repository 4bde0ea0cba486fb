// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "distributed/communicator.h"
#include "matrix/pattern.h"

namespace dagchol::distributed {

/// The union of the ranks' patterns, as a lower triangle with ascending rows, so that it does not show how the matrix
/// was divided. Collective. Throws BadInput for a bad part, or for parts of different orders.
Pattern sumPatterns(const Communicator& ranks, const MatrixView& part);

/// Adds up the ranks' values in rank order. Collective. Returns false if one lies outside `pattern`.
template <class Scalar>
bool sumValues(const Communicator& ranks, const MatrixView& part, const Pattern& pattern, Values<Scalar>& values);

}  // namespace dagchol::distributed
