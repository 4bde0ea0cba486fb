// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "matrix/entry_changes.h"
#include "support/function_ref.h"

namespace dagchol {

/// How many digits of A a term would round away, in two or more of its rows, if it were added to the entries.
enum class Stiffness {
  Mild,
  /// 40% of them. Such a term is merged only where keeping it apart would be dear.
  Stiff,
  /// 60%. It is never merged in the solver's own matrix.
  Rigid,
  /// 85%. A factor of the sum is then of no use for solving.
  Overwhelming,
  /// As a bound: above every term.
  Beyond
};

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

  /// After an exception from these three, only setPattern() and startValues() may be called.
  void add(const RankUpdate<Scalar>& update);
  /// Merges the terms that `which` picks. It first checks the memory for that against `memoryLimit`.
  void merge(FunctionRef<bool(const TermVector<Scalar>& w, double sigma)> which, Offset memoryLimit);
  /// Merges the terms that are less stiff than `kept` and shorter than `tooLong`, as far as that loses nothing for
  /// good.
  void mergeForGood(Stiffness kept, Index tooLong, Offset memoryLimit);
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

  Stiffness stiffnessOf(const TermVector<Scalar>& w, double sigma) const;
  /// Of the stiffest term that is apart.
  Stiffness stiffness() const;
  /// The least length of a w that must stay apart, because its square is far larger than all such vectors together.
  Index tooLongToMerge() const;
  bool hasUnmergeableTerm() const;
  /// Whether a direct factor of the whole sum would be dense, or would have rounded A away.
  bool resistsMerging() const { return hasUnmergeableTerm() || stiffness() > Stiffness::Mild; }

  MatrixOperator<Scalar> given() const { return {*m_pattern, m_given, m_hermitian}; }
  MatrixOperator<Scalar> whole() const;
  /// Without the terms that are apart. It is valid until the next change.
  AssembledMatrix<Scalar> assemble() const { return m_changes.assemble(m_pattern, m_given); }

 private:
  /// Whether it would be rigid if the penalties that are now on its rows came off.
  bool mayTurnRigid(const TermVector<Scalar>& w, double sigma) const;
  /// Whether a term with the same rows and the other sign is apart too. The two may be one, put on and taken off.
  bool hasOpposite(const TermVector<Scalar>& w, double sigma) const;

  bool m_hermitian;
  std::shared_ptr<const Pattern> m_pattern;
  Values<Scalar> m_given;
  /// What stiffness is measured against. Empty until the first update.
  Array<RealOf<Scalar>> m_rowSizes;
  EntryChanges<Scalar> m_changes;
  LowRankTerms<Scalar> m_apart;
};

/// A matrix with more of its terms merged, for one factorization. The original stays as it is, and must outlive this.
template <class Scalar>
class MergedMatrix {
 public:
  /// Merges the terms that are less stiff than `kept` and shorter than `tooLong`.
  MergedMatrix(const SymmetricMatrix<Scalar>& matrix, Stiffness kept, Index tooLong, Offset memoryLimit);
  /// Merges all.
  MergedMatrix(const SymmetricMatrix<Scalar>& matrix, Offset memoryLimit)
      : MergedMatrix(matrix, Stiffness::Beyond, INT32_MAX, memoryLimit) {}
  /// Merges all but the terms that resist it, which become the border of a larger matrix.
  static MergedMatrix forBorder(const SymmetricMatrix<Scalar>& matrix, Offset memoryLimit) {
    return {matrix, Stiffness::Stiff, matrix.tooLongToMerge(), memoryLimit};
  }

  const SymmetricMatrix<Scalar>& operator*() const { return m_copy ? *m_copy : m_original; }
  const SymmetricMatrix<Scalar>* operator->() const { return &**this; }

 private:
  const SymmetricMatrix<Scalar>& m_original;
  std::optional<SymmetricMatrix<Scalar>> m_copy;
};

}  // namespace dagchol
