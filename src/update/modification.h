// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

#include "solve/sparse_columns.h"
#include "solve/system.h"

namespace dagchol {

/// What rank updates have added to a matrix. Entries that its pattern has no place for are kept beside it, so that an
/// update costs nothing of the matrix's size.
template <class Scalar>
class Modification {
 public:
  /// Adds sigma W W'. Each entry is rounded as in `A += sigma * W * W.adjoint()`.
  void add(const Pattern& pattern, Values<Scalar>& values, bool hermitian, const SparseColumns<Scalar>& w,
           RealOf<Scalar> sigma);

  /// Moves the outside entries into the matrix. `pattern` is replaced if it has to grow.
  void applyTo(std::shared_ptr<const Pattern>& pattern, Values<Scalar>& values) const;

  /// Gives the entries of the pattern the values that they had before.
  void undo(Values<Scalar>& values) const;

  Span<const Entry<Scalar>> outside() const { return {m_outside.data(), m_outside.data() + m_outside.size()}; }

 private:
  struct Change {
    /// With its present value.
    Entry<Scalar> entry;
    Scalar old;
    /// Its number in the pattern, or kNone for one on the diagonal or outside the pattern.
    Index place;
  };

  static Change unchanged(const Pattern& pattern, const Values<Scalar>& values, Index row, Index col);

  /// By columns, and within a column by rows.
  Array<Change> m_changes;
  Array<Entry<Scalar>> m_outside;
};

}  // namespace dagchol
