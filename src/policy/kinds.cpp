// SPDX-License-Identifier: MPL-2.0
#include "policy/kinds.h"

#include "direct/direct_factorizer.h"
#include "lowrank/low_rank_factor.h"
#include "lowrank/plan/gain.h"
#include "precision/single_factor.h"
#include "support/test_hooks.h"

namespace dagchol {
namespace {

template <class Scalar>
constexpr bool kHasLowerPrecision = !std::is_same_v<Scalar, SingleOf<Scalar>>;

bool isSingle(Kind kind) { return kind == Kind::SinglePrecision || kind == Kind::SingleLowRank; }
bool isLowRank(Kind kind) { return kind == Kind::LowRank || kind == Kind::SingleLowRank; }

}  // namespace

Kinds derivedKinds() { return only(Kind::LowRank) | only(Kind::SingleLowRank); }

template <class Scalar>
bool isPossible(Kind kind, const Problem& problem) {
  return kind == Kind::Direct ||
         ((kHasLowerPrecision<Scalar> || !isSingle(kind)) && problem.size() > 0 && problem.constraints->schur.empty());
}

template <class Scalar>
Kind wantedKind(const Problem& problem, const Eigen::DagOptions& options, Kinds excluded) {
  for (const Kind kind : {Kind::SingleLowRank, Kind::LowRank, Kind::SinglePrecision}) {
    const bool isWanted = (options.mixedPrecision || !isSingle(kind)) && (options.lowRank || !isLowRank(kind));
    if (isWanted && (excluded & only(kind)).none() && isPossible<Scalar>(kind, problem)) return kind;
  }
  return Kind::Direct;
}

template <class Scalar>
std::optional<Outline> outlineWorthDeriving(const Factorizer<Scalar>& analysed, const Eigen::DagOptions& options) {
  const bool insists = options.lowRankTolerance > 0 || testHooks().lowThresholds;
  if (!insists && !hasWorkToSave(analysed.factor()->statistics())) return std::nullopt;
  Outline outline = analysed.outline();
  if (outline.inColumns || outline.origin.pairs > 0) return std::nullopt;
  if (!insists && !isLikeAMesh(outline.tree)) return std::nullopt;
  return outline;
}

template <class Scalar>
std::size_t leastBytesPerEntry(Kind kind) {
  return isLowRank(kind) ? 0 : isSingle(kind) ? sizeof(SingleOf<Scalar>) : sizeof(Scalar);
}

template <class Scalar>
std::unique_ptr<Factorizer<Scalar>> makeFactorizer(Kind kind, Problem problem, Inheritance inherited) {
  if constexpr (kHasLowerPrecision<Scalar>) {
    if (kind == Kind::SinglePrecision)
      return std::make_unique<SingleFactor<Scalar>>(std::move(problem), std::move(inherited));
    if (kind == Kind::SingleLowRank)
      return std::make_unique<LowRankFactor<Scalar, SingleOf<Scalar>>>(std::move(problem));
  }
  if (kind == Kind::LowRank) return std::make_unique<LowRankFactor<Scalar, Scalar>>(std::move(problem));
  return std::make_unique<DirectFactorizer<Scalar>>(std::move(problem), std::move(inherited));
}

#define DAGCHOL_DEFINE(Scalar)                                                                               \
  template bool isPossible<Scalar>(Kind, const Problem&);                                                    \
  template Kind wantedKind<Scalar>(const Problem&, const Eigen::DagOptions&, Kinds);                         \
  template std::optional<Outline> outlineWorthDeriving(const Factorizer<Scalar>&, const Eigen::DagOptions&); \
  template std::size_t leastBytesPerEntry<Scalar>(Kind);                                                     \
  template std::unique_ptr<Factorizer<Scalar>> makeFactorizer(Kind, Problem, Inheritance);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
