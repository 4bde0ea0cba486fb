// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/shown_order.h"

namespace dagchol {

/// Copies a finished factorization into the caller's arrays: in the order that the caller sees, without the zeros of
/// amalgamation, and with the scaling folded back. The members are those of Engine.
template <class Scalar>
class Accessors {
 public:
  Accessors(const Factorizer<Scalar>& factorizer, const ShownOrder<Scalar>& shown, const Settings& settings)
      : m_factorizer(factorizer),
        m_plan(*factorizer.plan),
        m_pairs(shown.pairs),
        m_order(shown.order(factorizer)),
        m_settings(settings) {}

  Offset factorEntries() const;
  void factorPattern(IndexArray start, IndexArray row) const;
  void factorValues(IndexArray start, IndexArray row, Scalar* values) const;
  void diagonal(Scalar* diagonal, Scalar* subdiagonal) const;
  std::int64_t scaledDiagonal(Scalar* diagonal, Scalar* subdiagonal) const;
  void schurComplement(Columns<Scalar> complement) const;

 private:
  /// 1 if the caller's L has its diagonal, else 0.
  Index storedDiagonal() const { return m_factorizer.form.withDiagonal ? 0 : 1; }
  RealOf<Scalar> scaleOf(Index unknown) const { return m_factorizer.scale() ? m_factorizer.scale()[unknown] : 1; }
  /// For each position in the nodal factor, the one that the caller sees.
  Array<Index> shownPositions() const;
  void pivotedPattern(IndexArray start, IndexArray row) const;
  template <class Stored>
  void nodalValues(const Stored* start, const Stored* row, Scalar* values) const;
  void columnValues(Scalar* values) const;

  const Factorizer<Scalar>& m_factorizer;
  const Plan<Scalar>& m_plan;
  const Array<SplitPair<Scalar>>& m_pairs;
  const Array<Index>& m_order;
  const Settings& m_settings;
};

}  // namespace dagchol
