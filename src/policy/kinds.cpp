// SPDX-License-Identifier: MPL-2.0
#include "policy/kinds.h"

#include "direct/direct_factorizer.h"
#include "precision/single_factor.h"

namespace dagchol {
namespace {

template <class Scalar>
constexpr bool kHasLowerPrecision = !std::is_same_v<Scalar, SingleOf<Scalar>>;

}  // namespace

template <class Scalar>
bool isPossible(Kind kind, const Problem& problem) {
  return kind == Kind::Direct ||
         (kHasLowerPrecision<Scalar> && problem.size() > 0 && problem.constraints->schur.empty());
}

template <class Scalar>
Kind wantedKind(const Problem& problem, const Eigen::DagOptions& options) {
  return options.mixedPrecision && isPossible<Scalar>(Kind::SinglePrecision, problem) ? Kind::SinglePrecision
                                                                                      : Kind::Direct;
}

template <class Scalar>
std::unique_ptr<Factorizer<Scalar>> makeFactorizer([[maybe_unused]] Kind kind, Problem problem, Inheritance inherited) {
  if constexpr (kHasLowerPrecision<Scalar>) {
    if (kind == Kind::SinglePrecision)
      return std::make_unique<SingleFactor<Scalar>>(std::move(problem), std::move(inherited));
  }
  return std::make_unique<DirectFactorizer<Scalar>>(std::move(problem), std::move(inherited));
}

#define DAGCHOL_DEFINE(Scalar)                                                \
  template bool isPossible<Scalar>(Kind, const Problem&);                     \
  template Kind wantedKind<Scalar>(const Problem&, const Eigen::DagOptions&); \
  template std::unique_ptr<Factorizer<Scalar>> makeFactorizer(Kind, Problem, Inheritance);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
