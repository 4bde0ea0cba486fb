// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/pattern.h"
#include "support/scalar.h"

namespace dagchol {

/// From the least to the most trusted.
enum class Verdict { Zero, Doubtful, Genuine };

/// Judges an entry of D against A itself, which is equilibrated. For columns u and v of (L')^-1, in the caller's
/// numbering, it is u' A v.
///
/// The entry is zero if rounding the entries of A could change that sum by as much as it is, or if the sum is all but
/// lost in cancellation and does not bear the entry out. These tests go term by term, so a pivot that is tiny because
/// the entries behind it are, as in an interior-point method, is genuine.
template <class Scalar>
Verdict judgePivot(const Pattern& pattern, const Values<Scalar>& values, bool hermitian, const Scalar* u,
                   const Scalar* v, Scalar entry);

}  // namespace dagchol
