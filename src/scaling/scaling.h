// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "scaling/equilibration.h"
#include "scaling/matching.h"

namespace dagchol {

/// Many scalings go with one matching. Which is found depends on where the search starts.
enum class ScalingStart {
  /// The result does not depend on the units of the unknowns.
  Diagonal,
  /// The result is as near to the caller's units as a matching allows.
  CallersUnits
};

/// The matrix that threshold pivoting works on: S A S, for a diagonal S of powers of two, which add no rounding error.
///
/// No entry is much above 1, and each row has one of about 1 in a column of its own. Rows that merely have their
/// largest entries near 1 could still make a well-conditioned matrix look singular.
template <class Scalar>
class ScaledMatrix {
 public:
  using Real = RealOf<Scalar>;

  /// Chooses S and applies it. Returns the likely 2x2 pivots, of which a strong diagonal has none. `original` must be
  /// finite.
  Matching choose(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor,
                  ScalingStart start = ScalingStart::Diagonal);

  /// Applies the last S to new values. Returns false if there is none, or if they are so far from those that it was
  /// chosen for that it may no longer suit them.
  bool reuse(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor);

  Array<Real> scale;
  Values<Scalar> values;

 private:
  /// Returns whether every entry is finite and not large.
  bool apply(const Pattern& pattern, const Values<Scalar>& original, const Executor& executor);
  void remember(const Pattern& pattern, const Matching& matching);

  /// What S rests on: the scaled diagonal, and the matched entries beside it.
  Array<Scalar> m_diagonal;
  Array<Index> m_matched;
  /// Of the scaled values, where the matching is incomplete: S then says nothing about other values.
  std::optional<std::size_t> m_digest;
};

}  // namespace dagchol
