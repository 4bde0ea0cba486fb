// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/factorizer.h"

namespace dagchol {

/// Copies a finished factorization into the caller's arrays: in the order that the caller sees, without the zeros of
/// amalgamation, and with the scaling folded back. The members are those of Engine.
template <class Scalar>
class Accessors {
 public:
  explicit Accessors(const Factorizer<Scalar>& factorizer) : m_factorizer(factorizer), m_plan(*factorizer.plan) {}

  Offset factorEntries() const;
  void factorPattern(IndexArray start, IndexArray row) const;
  void factorValues(IndexArray start, IndexArray row, Scalar* values) const;
  void diagonal(Scalar* diagonal, Scalar* subdiagonal) const;
  void schurComplement(Columns<Scalar> complement) const;

 private:
  /// 1 if the caller's L has its diagonal, else 0.
  Index storedDiagonal() const { return m_factorizer.form.withDiagonal ? 0 : 1; }
  RealOf<Scalar> scaleOf(Index unknown) const { return m_factorizer.scale() ? m_factorizer.scale()[unknown] : 1; }
  void pivotedPattern(IndexArray start, IndexArray row) const;
  void columnValues(Scalar* values) const;

  const Factorizer<Scalar>& m_factorizer;
  const Plan<Scalar>& m_plan;
};

}  // namespace dagchol
