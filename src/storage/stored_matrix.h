// SPDX-License-Identifier: MPL-2.0
// The stored form of the numbers of a SymmetricMatrix.
#pragma once

#include "matrix/symmetric_matrix.h"
#include "stream/frames.h"

namespace dagchol {

/// `factored` is the pattern that the stream has already: that of the factor, which updates may have grown.
template <class Scalar>
void writeMatrix(FrameWriter& out, const SymmetricMatrix<Scalar>& matrix, const Pattern& factored);

/// `matrix` comes with the pattern of the factor.
template <class Scalar>
void readMatrix(FrameReader& in, SymmetricMatrix<Scalar>& matrix);

}  // namespace dagchol
