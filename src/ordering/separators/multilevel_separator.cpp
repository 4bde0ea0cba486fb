// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/multilevel_separator.h"

#include "ordering/separators/coarsening.h"
#include "ordering/separators/separator_refinement.h"

namespace dagchol {
namespace {

/// The trials start from a level with about one in this many vertices, within these sizes. A smaller level makes
/// them cheaper and more alike.
constexpr Index kTrialReduction = 20;
constexpr Index kSmallestTrialLevel = 200;
constexpr Index kLargestTrialLevel = 4000;
/// Separators are grown on a level of at most this size. Larger shows more of the shape and takes longer.
constexpr Index kCoarsestSize = 60;
/// Coarsening has stalled when a level keeps this share of the vertices.
constexpr double kStalledShare = 0.9;
/// A shared level that keeps more than this share is coarsened again and not stored. Every stored level is copied at
/// every split, and every one that is skipped is a refinement lost.
constexpr double kLargestStoredShare = 0.42;

bool hasStalled(const Level& fine, const Level& coarse) { return coarse.size > kStalledShare * fine.size; }

bool isCheaper(const Separator& left, const Separator& right) { return left.cost() < right.cost(); }

Separator project(const Separator& separator, const Level& fine, const RawArray<Index>& coarse) {
  Separator result{Array<Side>(fine.size), {}, separator.weight};
  result.vertices.reserve(4 * separator.vertices.size());
  Side* const side = result.side.data();
  const Side* const coarseSide = separator.side.data();
  const Index* const map = coarse.data();
  for (Index vertex = 0, size = fine.size; vertex < size; ++vertex) {
    side[vertex] = coarseSide[map[vertex]];
    if (side[vertex] == kSeparator) result.vertices.push_back(Index{vertex});
  }
  return result;
}

/// The recursion is logarithmic, because every level shrinks.
Separator trial(const Level& level, Random& random, SeparatorRefiner& refiner) {
  if (level.size > kCoarsestSize) {
    RawArray<Index> coarse;
    const Level coarser = coarsen(level, coarse, random, ForkJoin());
    if (!hasStalled(level, coarser)) {
      Separator separator = project(trial(coarser, random, refiner), level, coarse);
      refiner.refine(level, separator);
      return separator;
    }
  }
  Separator grown = refiner.grow(level, random.below(level.size));
  refiner.refine(level, grown);
  return grown;
}

}  // namespace

void completeHierarchy(Hierarchy& levels, const Poll& poll, const ForkJoin& loops) {
  const Index target = std::clamp(levels.front().size / kTrialReduction, kSmallestTrialLevel, kLargestTrialLevel);
  while (levels.size() > 1 && levels[levels.size() - 2].size <= target) levels.pop_back();
  Random random(levels.front().size);
  while (levels.back().size > target) {
    poll();
    Level& fine = levels.back();
    Level coarser = coarsen(fine, fine.coarse, random, loops);
    if (hasStalled(fine, coarser)) break;
    if (coarser.size > kLargestStoredShare * fine.size && coarser.size > target) {
      RawArray<Index> onward;
      coarser = coarsen(coarser, onward, random, loops);
      for (Index vertex = 0; vertex < fine.size; ++vertex) fine.coarse[vertex] = onward[fine.coarse[vertex]];
    }
    levels.push_back(std::move(coarser));
  }
}

Separator multilevelSeparator(const Hierarchy& levels, Index trials, std::uint64_t seed, const Poll& poll,
                              const ForkJoin& loops) {
  Array<Separator> candidates(trials);
  for (Index depth = sizeOf(levels) - 1; depth >= 0; --depth) {
    const Level& level = levels[depth];
    loops.forEach(sizeOf(candidates), [&](Index k) {
      poll();
      SeparatorRefiner refiner(level.size);
      if (depth == sizeOf(levels) - 1) {
        Random random(seed * trials + k);
        candidates[k] = trial(level, random, refiner);
      } else {
        candidates[k] = project(candidates[k], level, level.coarse);
        refiner.refine(level, candidates[k]);
      }
    });
    // An insertion sort: it is stable, and unlike std::stable_sort it swallows no failed allocation.
    for (auto next = candidates.begin(); next != candidates.end(); ++next) {
      std::rotate(std::upper_bound(candidates.begin(), next, *next, isCheaper), next, next + 1);
    }
    candidates.resize(ceilDiv(sizeOf(candidates), 2));
  }
  return std::move(candidates.front());
}

}  // namespace dagchol
