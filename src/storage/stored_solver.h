// SPDX-License-Identifier: MPL-2.0
// A whole solver in the stored format, which doc/stored-format.md specifies.
#pragma once

#include "engine/factors.h"

namespace dagchol {

/// `factors` must have an analysis. Throws BadInput if the sink fails.
template <class Scalar>
void saveSolver(ByteSink sink, const Factors<Scalar>& factors, bool factorized, const CallerState& caller,
                const Settings& settings);

/// Reads into `factors`, which have been reset, and into the settings that bear on the numbers. Returns nothing for a
/// solver that was only analysed, and else how its rank updates ended. Throws BadInput for a stream that it refuses.
template <class Scalar>
std::optional<Outcome> loadSolver(ByteSource source, Heap::Owner& heap, Factors<Scalar>& factors, CallerState& caller,
                                  Settings& settings);

}  // namespace dagchol
