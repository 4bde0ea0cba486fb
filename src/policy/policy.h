// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "bordered/bordered_factor.h"
#include "factor/settings.h"
#include "matrix/symmetric_matrix.h"
#include "policy/kinds.h"
#include "update/updated_factor.h"

namespace dagchol {

/// Decides which Factor stands for the solver's matrix, and keeps it up to date. That is the *main factor*.
///
/// A factorization tries the kind that the options ask for, and falls back on more accurate ones until the next
/// analysis. A rank update goes into product form if it can. Otherwise the matrix is assembled and factorized, without
/// the terms that would ruin that: these are *held* in product form beside the new factor. Where that cannot be done,
/// they become the border of a larger matrix.
///
/// If a member throws, the analysis may be gone, and the next factorization then makes another.
template <class Scalar>
class Policy {
 public:
  explicit Policy(Form form) : m_form(form) {}
  Policy(const Policy& other);
  Policy& operator=(const Policy&) = delete;

  /// Drops the factor and the analysis. With `keepsOrder` the next analysis starts from this one's ordering.
  void forget(bool keepsOrder);
  void analyze(const SymmetricMatrix<Scalar>& matrix, OrderConstraints constraints, const Job& job);
  /// `matrix` has no updates.
  Outcome factorize(const SymmetricMatrix<Scalar>& matrix, Changes changes, const Job& job);
  /// Adds to the matrix, and has the factor follow. `hasFactor` says whether the last call has succeeded.
  Outcome update(SymmetricMatrix<Scalar>& matrix, const RankUpdate<Scalar>& update, bool hasFactor, const Job& job);

  Form form() const { return m_form; }
  /// Null without an analysis.
  const Factor<Scalar>* factor() const;
  /// The main factor if it is a direct one, and else null.
  const DirectFactor<Scalar>* direct() const { return m_updated ? nullptr : m_base; }
  /// The same for a bordered one.
  const BorderedFactor<Scalar>* bordered() const { return m_bordered.get(); }
  /// Those of the last factorization.
  const FactorRules& rules() const { return m_rules; }
  /// Whether the order of the main factor is also that of matrixL(). If not, a direct factor may pivot in another.
  bool orderIsFinal() const;
  /// As in DagStatistics.
  int roughAttempts() const { return m_roughAttempts; }
  double factorizationSeconds() const { return m_factorizer ? m_factorizer->seconds() : 0; }

  // For the stored format. The first two need an analysis.
  Kind kind() const { return m_kind; }
  const Factorizer<Scalar>& factorizer() const { return *m_factorizer; }
  /// Not for a bordered factor, which restoreBordered() makes again.
  void writeNumbers(FrameWriter& out) const;
  void restore(Kind kind, const Problem& problem, Outline outline, const Job& job);
  /// The job has the settings of the factorization. Returns false if the stored updates could not be applied, and
  /// refactorize() must then follow.
  bool readNumbers(FrameReader& in, const SymmetricMatrix<Scalar>& matrix, const Job& job);
  /// Factorizes a matrix that may have updates.
  Outcome refactorize(SymmetricMatrix<Scalar>& matrix, const Job& job);
  /// For a matrix that was saved with a BorderedFactor. refactorize() might find another way, with other bits.
  Outcome restoreBordered(SymmetricMatrix<Scalar>& matrix, const Job& job);

 private:
  Problem problemOf(std::shared_ptr<const Pattern> pattern) const {
    return {m_form, std::move(pattern), m_constraints};
  }
  /// Makes the factorizer one of this kind and pattern, unless it is.
  void use(Kind kind, const std::shared_ptr<const Pattern>& pattern);
  /// Makes the factorizer one of the best kind that is left. Only a derived kind is sure to be analysed.
  void useWanted(const std::shared_ptr<const Pattern>& pattern, const Job& job);
  bool isOn(const Pattern& pattern) const;
  void findBase();
  bool takesUpdates() const;
  Outcome factorizeAs(Kind kind, const AssembledMatrix<Scalar>& matrix, Changes changes, const Job& job);
  Outcome factorizeAssembled(const AssembledMatrix<Scalar>& matrix, Changes changes, const Job& job);
  void dropFactor();
  // These are in held_terms.cpp. The last two return nothing if their way will not do.
  bool canHold(const SymmetricMatrix<Scalar>& matrix) const;
  std::optional<Outcome> factorizeAroundHeldTerms(const SymmetricMatrix<Scalar>& matrix, const Job& job);
  std::optional<Outcome> factorizeBordered(const SymmetricMatrix<Scalar>& matrix, const Job& job);

  Form m_form;
  std::shared_ptr<const OrderConstraints> m_constraints;
  Kind m_kind = Kind::Direct;
  Cloned<Factorizer<Scalar>> m_factorizer;
  /// For the next factorizer, while there is none.
  Inheritance m_inherited;
  /// The factorizer's factor, if that is a direct one whose factorization has succeeded.
  const DirectFactor<Scalar>* m_base = nullptr;
  std::optional<UpdatedFactor<Scalar>> m_updated;
  /// While it is the main factor, the factorizer has only its analysis to offer.
  std::shared_ptr<const BorderedFactor<Scalar>> m_bordered;
  FactorRules m_rules;
  /// The kinds that have been too rough, or have promised no gain, since the last analysis.
  Kinds m_excluded;
  int m_roughAttempts = 0;
};

}  // namespace dagchol
