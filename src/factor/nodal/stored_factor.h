// SPDX-License-Identifier: MPL-2.0
// The stored form of the numbers of a factor: column by column, whatever the strips and panels that hold them.
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
#include "stream/frames.h"

namespace dagchol {

template <class Scalar>
void writeFactor(FrameWriter& out, const NodalFactor<Scalar>& factor);
template <class Scalar>
void readFactor(FrameReader& in, NodalFactor<Scalar>& factor, bool pivoted, Offset memoryLimit,
                const Executor& executor);

}  // namespace dagchol
