// SPDX-License-Identifier: MPL-2.0
// The stored form of rank updates and of exact sums.
#pragma once

#include "matrix/low_rank_terms.h"
#include "stream/frames.h"

namespace dagchol {

void writeSum(FrameWriter& out, const ExactSum& sum);
ExactSum readSum(FrameReader& in);

template <class Scalar>
void writeUpdate(FrameWriter& out, const RankUpdate<Scalar>& update);
/// `size` is the order of the matrix.
template <class Scalar>
RankUpdate<Scalar> readUpdate(FrameReader& in, Index size);

template <class Scalar>
void writeTerms(FrameWriter& out, const LowRankTerms<Scalar>& terms);
template <class Scalar>
LowRankTerms<Scalar> readTerms(FrameReader& in, Index size);

}  // namespace dagchol
