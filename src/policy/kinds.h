// SPDX-License-Identifier: MPL-2.0
// The one place that knows every kind of Factorizer.
#pragma once

#include <bitset>

#include "factor/factorizer.h"

namespace dagchol {

/// The numbers are those of the stored format.
enum class Kind { Direct = 0, SinglePrecision = 1, LowRank = 2, SingleLowRank = 3, Last = SingleLowRank };

/// A set of kinds, by their numbers.
using Kinds = std::bitset<static_cast<int>(Kind::Last) + 1>;

inline Kinds only(Kind kind) { return Kinds().set(static_cast<int>(kind)); }

/// The kinds that have no analysis of their own, and are restored from the outline of another.
Kinds derivedKinds();

/// Whether the kind can factorize such a problem at all.
template <class Scalar>
bool isPossible(Kind kind, const Problem& problem);

/// The cheapest possible kind that the options ask for, and that is not `excluded`. The last resort is Kind::Direct.
template <class Scalar>
Kind wantedKind(const Problem& problem, const Eigen::DagOptions& options, Kinds excluded);

/// The outline for a derived kind, if that promises to be better than `analysed` itself.
template <class Scalar>
std::optional<Outline> outlineWorthDeriving(const Factorizer<Scalar>& analysed, const Eigen::DagOptions& options);

/// The least bytes that it takes for an entry of L.
template <class Scalar>
std::size_t leastBytesPerEntry(Kind kind);

/// The kind must be possible.
template <class Scalar>
std::unique_ptr<Factorizer<Scalar>> makeFactorizer(Kind kind, Problem problem, Inheritance inherited);

}  // namespace dagchol
