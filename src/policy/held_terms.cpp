// SPDX-License-Identifier: MPL-2.0
// The Policy's factorization of a matrix whose terms cannot all be merged.
//
// The rest of the matrix is factorized, and the held terms are put on in product form. But the rest may be singular: a
// sum-to-zero penalty is there to mend that. So wherever a pivot fails, the diagonal gets an *anchor*, which the
// product form takes off again after the held terms. k terms can stand in for no more than k anchors.
//
// If that is not stable, or there are Schur variables or many such terms, a BorderedFactor takes over.
#include "policy/policy.h"

namespace dagchol {
namespace {

/// An anchor at which the factorization fails again is made this many times as heavy, at most so many times.
constexpr double kHeavier = 16;
constexpr int kMostRetries = 4;
/// So many stiff terms are held at most. Each makes every solve and every later update a little slower.
constexpr std::ptrdiff_t kMostHeldStiffTerms = 64;

}  // namespace

template <class Scalar>
bool Policy<Scalar>::canHold(const SymmetricMatrix<Scalar>& matrix) const {
  const auto& apart = matrix.apart().terms;
  const auto isStiff = [&](const auto& term) {
    return matrix.stiffnessOf(term.first, term.second.rounded()) > Stiffness::Mild;
  };
  return m_constraints->schur.empty() && std::count_if(apart.begin(), apart.end(), isStiff) <= kMostHeldStiffTerms;
}

template <class Scalar>
std::optional<Outcome> Policy<Scalar>::factorizeAroundHeldTerms(const SymmetricMatrix<Scalar>& matrix, const Job& job) {
  AssembledMatrix<Scalar> rest = matrix.assemble();
  LowRankTerms<Scalar> held = matrix.apart();
  const std::size_t count = held.terms.size();
  const bool unmergeable = matrix.hasUnmergeableTerm();
  std::map<Index, double> anchors;
  Array<RealOf<Scalar>> sizes;
  for (std::size_t attempt = 0;; ++attempt) {
    const Outcome outcome = factorizeAs(Kind::Direct, rest, {}, job);
    if (outcome.cause == Outcome::Cause::NotFinite) return outcome;
    const Array<Index> weak = outcome.failed() ? Array<Index>{outcome.column} : m_base->findings.doubtful;
    if (weak.empty()) break;

    if (!rest.own) rest.values = (rest.own = std::make_unique<Values<Scalar>>(*rest.values)).get();
    if (sizes.empty()) Equilibration<Scalar>().measure(*rest.pattern, *rest.values, sizes, Executor::serial());
    for (const Index unknown : weak) {
      Scalar& diagonal = rest.own->diagonal[unknown];
      double& weight = anchors[unknown];
      const double sign = m_form.withDiagonal && std::real(diagonal) < 0 ? -1 : 1;
      const auto more = static_cast<RealOf<Scalar>>(weight != 0 ? kHeavier * weight
                                                                : sign * (sizes[unknown] > 0 ? sizes[unknown] : 1));
      diagonal += more;
      weight += more;
    }
    if (anchors.size() <= count && attempt < count + kMostRetries) continue;
    // Too many directions are left that the terms cannot mend.
    if (unmergeable && outcome.failed()) return outcome;
    return std::nullopt;
  }

  for (const auto& [unknown, weight] : anchors)
    held.add({SparseColumns<Scalar>::unitVectors({&unknown, &unknown + 1}), 0}, -weight);
  if (unmergeable) {
    checkMemory(static_cast<double>(m_base->statistics().bytesNeeded) +
                    ProductForm<Scalar>::bytesOfDense(matrix.size(), sizeOf(held.terms)),
                job.settings.options.memoryLimit);
  }
  if (m_updated.emplace(*m_base).hold(std::move(held), unmergeable, job)) return Outcome();
  const Index negative = m_updated->negativePivot();
  if (!unmergeable || negative == kNone) return std::nullopt;
  m_updated.reset();
  return Outcome{Outcome::Cause::BadPivot, negative};
}

template <class Scalar>
std::optional<Outcome> Policy<Scalar>::factorizeBordered(const SymmetricMatrix<Scalar>& matrix, const Job& job) {
  m_rules = FactorRules(job.settings);
  auto factor = std::make_shared<const BorderedFactor<Scalar>>(matrix, m_form, m_constraints->schur,
                                                               *m_factorizer->factor(), job);
  if (factor->outcome().failed()) return factor->outcome();
  // Only a factor of the sum keeps every promise for a singular matrix.
  if (factor->hasDoubtfulPivots() && matrix.stiffness() < Stiffness::Rigid) return std::nullopt;
  m_bordered = std::move(factor);
  return Outcome();
}

#define DAGCHOL_DEFINE(Scalar)                                                                             \
  template bool Policy<Scalar>::canHold(const SymmetricMatrix<Scalar>&) const;                             \
  template std::optional<Outcome> Policy<Scalar>::factorizeAroundHeldTerms(const SymmetricMatrix<Scalar>&, \
                                                                           const Job&);                    \
  template std::optional<Outcome> Policy<Scalar>::factorizeBordered(const SymmetricMatrix<Scalar>&, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
