// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/bisection.h"

#include "ordering/separators/flow_refinement.h"
#include "ordering/separators/multilevel_separator.h"
#include "ordering/separators/separator_refinement.h"

namespace dagchol {
namespace {

/// Level sets are given up when they cost this many times the multilevel separator. More finds a few better ones, at
/// the price of a pass over every domain.
constexpr double kHopelessLevelSet = 1.4;
/// After a level set has won, the halves take theirs unchallenged if they cost at most this share of it, as they do in
/// a mesh. Less repeats the multilevel search more often.
constexpr double kTrustedShare = 0.85;
/// The bound on that cost keeps at least this share from one split to the next, because an oblong is cut twice at
/// about the same cost. More lets poor level sets through.
constexpr double kInheritedTrust = 0.8;
/// A minimum cut takes time in proportion to the separator's edges, and saves flops in proportion to its cubed weight.
/// It is sought from this ratio of the two on.
constexpr double kCubedWeightPerEdgeForFlow = 1500;

bool repaysFlow(const Level& level, const Separator& separator) {
  double edges = 0;
  for (const Index vertex : separator.vertices) edges += level.degree(vertex);
  const double weight = separator.weight[kSeparator];
  return weight * weight * weight > kCubedWeightPerEdgeForFlow * edges;
}

/// The halves of a domain that a level set has split expect to be split likewise.
Separator adoptLevelSet(Domain& domain, Separator levelSet) {
  domain.trustedCost = std::max(kTrustedShare * levelSet.cost(), kInheritedTrust * domain.trustedCost);
  domain.levels.resize(1);
  SeparatorRefiner(domain.size()).refine(domain.levels.front(), levelSet);
  return levelSet;
}

}  // namespace

Separator bisect(Domain& domain, const BisectionEffort& effort, const Poll& poll, const ForkJoin& loops) {
  const Level& finest = domain.levels.front();
  Separator levelSet = levelSetSeparator(finest, domain.distances);
  if (levelSet.cost() <= domain.trustedCost) return adoptLevelSet(domain, std::move(levelSet));
  domain.trustedCost = 0;

  Separator best;
  loops.forEach(effort.measureDistances ? 2 : 1, [&](Index task) {
    if (task == 0) {
      completeHierarchy(domain.levels, poll, loops);
      best = multilevelSeparator(domain.levels, effort.trials, effort.seed, poll, loops);
    } else {
      domain.distances = distancesFromFirstLandmark(finest);
      levelSet = levelSetSeparator(finest, domain.distances);
    }
  });
  if (levelSet.cost() >= kHopelessLevelSet * best.cost()) {
    domain.distances = Array<Distances>();
  } else {
    if (effort.measureDistances) {
      addOtherLandmarks(finest, domain.distances, poll);
      levelSet = levelSetSeparator(finest, domain.distances);
    }
    if (levelSet.cost() <= best.cost()) return adoptLevelSet(domain, std::move(levelSet));
    SeparatorRefiner(finest.size).refine(finest, levelSet);
    if (levelSet.cost() < best.cost()) best = std::move(levelSet);
  }
  if (effort.alwaysByFlow || repaysFlow(finest, best)) refineByFlow(finest, best, poll);
  return best;
}

}  // namespace dagchol
