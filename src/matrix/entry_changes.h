// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <map>
#include <memory>

#include "matrix/matrix_operator.h"

namespace dagchol {

/// A matrix in the form that a factorization reads.
template <class Scalar>
struct AssembledMatrix {
  std::shared_ptr<const Pattern> pattern;
  /// The values, if no other object holds them.
  std::unique_ptr<Values<Scalar>> own;
  const Values<Scalar>* values = nullptr;
};

/// What rank updates have added to single entries of a matrix. Each entry's additions are summed exactly, and the given
/// value is never overwritten. So an entry is rounded once, whatever was added to it and taken off again.
///
/// Every member takes the same given matrix.
template <class Scalar>
class EntryChanges {
 public:
  /// The column, then the row, in the triangle that the pattern lists.
  using Place = std::pair<Index, Index>;
  /// The real part, and the imaginary part if there is one.
  using Sum = std::array<ExactSum, kParts<Scalar>>;

  /// What one changed entry takes, with its node in the map and its place in an assembled matrix.
  static constexpr double kBytesPerEntry = 64 + 64 * kParts<Scalar> + 3 * sizeof(Scalar);

  bool empty() const { return m_sums.empty(); }
  void clear() { m_sums.clear(), m_outside.clear(); }
  const std::map<Place, Sum>& sums() const { return m_sums; }
  double bytes() const;

  /// Adds these terms. After an exception only clear() may be called.
  void add(const MatrixOperator<Scalar>& given, const LowRankTerms<Scalar>& terms);
  /// Takes what sums() has returned.
  void restore(const MatrixOperator<Scalar>& given, std::map<Place, Sum> sums);

  /// The matrix with the changes.
  MatrixOperator<Scalar> appliedTo(const MatrixOperator<Scalar>& given) const;
  /// The same, in one pattern. That is `pattern`, the given one, unless an entry lies outside it.
  AssembledMatrix<Scalar> assemble(const std::shared_ptr<const Pattern>& pattern, const Values<Scalar>& given) const;

 private:
  /// Rounds the entries at these places again, and forgets those whose additions have cancelled.
  void round(const MatrixOperator<Scalar>& given, const Array<Place>& places);

  std::map<Place, Sum> m_sums;
  /// Unless there are no changes: all the values of the pattern, and the entries outside it, by columns and then rows.
  Values<Scalar> m_inside;
  Array<Entry<Scalar>> m_outside;
};

}  // namespace dagchol
