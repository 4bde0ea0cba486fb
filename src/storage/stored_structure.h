// SPDX-License-Identifier: MPL-2.0
// The stored form of all that comes before the numbers. What is read is checked in full.
#pragma once

#include "factor/layout.h"
#include "stream/frames.h"

namespace dagchol {

void writePattern(FrameWriter& out, const Pattern& pattern);
Pattern readPattern(FrameReader& in);

void writeConstraints(FrameWriter& out, const OrderConstraints& constraints);
OrderConstraints readConstraints(FrameReader& in, Index size);

void writeOutline(FrameWriter& out, const Outline& outline);
Outline readOutline(FrameReader& in, const Pattern& pattern, const OrderConstraints& constraints,
                    const ForkJoin& loops);

}  // namespace dagchol
