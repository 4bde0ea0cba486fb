// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

#include "analysis/column_structure.h"
#include "factor/form.h"
#include "factor/monitor.h"

namespace dagchol {

/// A factor so sparse that it is kept in compressed columns and computed one entry at a time, in the calling thread.
///
/// It is L D L' with a unit L whatever the form, which keeps square roots off the critical path.
template <class Scalar>
class ColumnFactor {
  std::shared_ptr<const ColumnStructure> m_analysis;

 public:
  ColumnFactor(ColumnStructure pattern, Form wanted)
      : m_analysis(std::make_shared<const ColumnStructure>(std::move(pattern))), structure(*m_analysis), form(wanted) {}

  /// Returns the position of the first unusable pivot, or kNone. If `changed` is not null it marks the caller's
  /// unknowns whose values differ from last time, and only the rows that they reach are computed.
  Index factorize(const Values<Scalar>& values, const Array<char>* changed, Progress& progress);

  /// Copies share it.
  const ColumnStructure& structure;
  Form form;
  Array<Scalar> lower;
  Array<Scalar> pivots;
  Index rowsComputed = 0;

 private:
  /// One row of L D, scattered.
  Array<Scalar> m_row;
};

}  // namespace dagchol
