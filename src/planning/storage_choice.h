// SPDX-License-Identifier: MPL-2.0
// The one place that knows every kind of Decomposition.
#pragma once

#include "factor/decomposition.h"
#include "planning/analysis.h"

namespace dagchol {

/// Analyses a problem, and lays its factor out: in columns if that is very sparse, and else in nodal matrices.
template <class Scalar>
std::unique_ptr<Decomposition<Scalar>> layOut(const Problem& problem, const OrderStrategy& strategy, const Job& job);

/// The same from a stored analysis, which has been checked against the pattern.
template <class Scalar>
std::unique_ptr<Decomposition<Scalar>> layOut(const Problem& problem, Outline outline, const Job& job);

}  // namespace dagchol
