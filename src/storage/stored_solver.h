// SPDX-License-Identifier: MPL-2.0
// A whole solver in the stored format, which doc/stored-format.md specifies.
#pragma once

#include "policy/policy.h"

namespace dagchol {

/// `policy` must have an analysis. Throws BadInput if the sink fails.
template <class Scalar>
void saveSolver(ByteSink sink, const SymmetricMatrix<Scalar>& matrix, const Policy<Scalar>& policy, bool factorized,
                const CallerState& caller, const Settings& settings);

/// What a stream holds beside the matrix and the factor.
struct StoredExtras {
  CallerState caller;
  /// The job's, with those that bear on the numbers replaced.
  Settings settings;
  /// Nothing for a solver that was only analysed, and else how its rank updates ended.
  std::optional<Outcome> outcome;
};

/// Reads any version into `matrix` and into `policy`, which has no analysis. Throws BadInput for a stream that it
/// refuses.
template <class Scalar>
StoredExtras loadSolver(ByteSource source, Heap::Owner& heap, SymmetricMatrix<Scalar>& matrix, Policy<Scalar>& policy,
                        const Job& job);

}  // namespace dagchol
