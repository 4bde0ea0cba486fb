// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/entry_changes.h"
#include "support/function_ref.h"

namespace dagchol {

/// The matrix that a solver stands for: A as the caller gave it, plus the rank updates since. Every residual is taken
/// with it, and every factor is made from it. No update changes A itself.
///
/// An ordinary term sigma w w' is *merged*: it goes into the EntryChanges. Two kinds stay *apart*, as vectors:
///  - a long w, whose square would take far more memory than it does;
///  - a stiff one, such as a penalty spring, which would round away the entries that it is added to.
template <class Scalar>
class SymmetricMatrix {
 public:
  explicit SymmetricMatrix(bool hermitian) : m_hermitian(hermitian) {}

  /// `pattern` may be null. The values are unknown afterwards.
  void setPattern(std::shared_ptr<const Pattern> pattern);
  /// Forgets the updates, and returns A's values to be overwritten.
  Values<Scalar>& startValues();

  /// After an exception from these two, only setPattern() and startValues() may be called.
  void add(const RankUpdate<Scalar>& update);
  /// Merges the terms that `which` picks. It first checks the memory for that against `memoryLimit`.
  void merge(FunctionRef<bool(const TermVector<Scalar>& w, double sigma)> which, Offset memoryLimit);
  void mergeAll(Offset memoryLimit);
  /// Takes what changes() and apart() have returned.
  void restore(std::map<typename EntryChanges<Scalar>::Place, typename EntryChanges<Scalar>::Sum> sums,
               LowRankTerms<Scalar> apart);

  const std::shared_ptr<const Pattern>& pattern() const { return m_pattern; }
  Index size() const { return m_pattern->size(); }
  bool isAsGiven() const { return m_changes.empty() && m_apart.empty(); }
  const EntryChanges<Scalar>& changes() const { return m_changes; }
  const LowRankTerms<Scalar>& apart() const { return m_apart; }
  /// What the updates take.
  double bytesOfUpdates() const;

  bool isStiff(const TermVector<Scalar>& w, double sigma) const;
  /// The least length of a w that must stay apart, because its square is far larger than all such vectors together.
  Index tooLongToMerge() const;
  bool hasUnmergeableTerm() const;
  /// Whether a direct factor of the whole sum would be dense, or would have rounded A away.
  bool resistsMerging() const;

  MatrixOperator<Scalar> given() const { return {*m_pattern, m_given, m_hermitian}; }
  MatrixOperator<Scalar> whole() const;
  /// Without the terms that are apart. It is valid until the next change.
  AssembledMatrix<Scalar> assemble() const { return m_changes.assemble(m_pattern, m_given); }

 private:
  bool m_hermitian;
  std::shared_ptr<const Pattern> m_pattern;
  Values<Scalar> m_given;
  EntryChanges<Scalar> m_changes;
  LowRankTerms<Scalar> m_apart;
};

}  // namespace dagchol
