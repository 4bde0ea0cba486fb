// SPDX-License-Identifier: MPL-2.0
// The one place that knows every kind of Factorizer.
#pragma once

#include "factor/factorizer.h"

namespace dagchol {

/// The numbers are those of the stored format.
enum class Kind { Direct = 0, SinglePrecision = 1, Last = SinglePrecision };

/// Whether the kind can factorize such a problem at all.
template <class Scalar>
bool isPossible(Kind kind, const Problem& problem);

/// The cheapest possible kind that the options ask for.
template <class Scalar>
Kind wantedKind(const Problem& problem, const Eigen::DagOptions& options);

/// The kind must be possible.
template <class Scalar>
std::unique_ptr<Factorizer<Scalar>> makeFactorizer(Kind kind, Problem problem, Inheritance inherited);

}  // namespace dagchol
