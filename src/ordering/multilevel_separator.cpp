// SPDX-License-Identifier: MPL-2.0
#include "ordering/multilevel_separator.h"

#include "ordering/coarsening.h"
#include "ordering/separator_refinement.h"

namespace dagchol {
namespace {

bool shrinks(const Level& fine, const Level& coarse) { return coarse.size < 0.9 * fine.size; }

Separator project(const Separator& separator, const Level& fine, const Buffer<Index>& coarse) {
  Separator result{std::vector<Side>(fine.size), {}, separator.weight};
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
  if (level.size > TUNE(CS, 60)) {
    Buffer<Index> coarse;
    const Level coarser = coarsen(level, coarse, &random, ForkJoin());
    if (shrinks(level, coarser)) {
      Separator separator = project(trial(coarser, random, refiner), level, coarse);
      refiner.refine(level, separator);
      return separator;
    }
  }
  Separator best;
  for (Index k = 0; k < TUNE(GR, 2); ++k) {
    Separator grown = refiner.grow(level, random.below(level.size));
    refiner.refine(level, grown);
    if (k == 0 || grown.cost() < best.cost()) best = std::move(grown);
  }
  return best;
}

}  // namespace

void completeHierarchy(Hierarchy& levels, const Poll& poll, const ForkJoin& loops) {
  const Index target = std::max<Index>(TUNE(TM, 200), levels.front().size / TUNE(TD, 20));
  while (levels.size() > 1 && levels[levels.size() - 2].size <= target &&
         (levels.size() == 2 || levels[levels.size() - 2].hasEdgeWeights()))
    levels.pop_back();
  while (levels.back().size > target) {
    poll();
    Level& fine = levels.back();
    Random random(fine.size);
    Level coarser = coarsen(fine, fine.coarse, sizeOf(levels) > TUNE(RM, 0) ? &random : nullptr, loops);
    if (!shrinks(fine, coarser)) break;
    if (sizeOf(levels) <= TUNE(SK, 9) && coarser.size > TUNE(SR, 0.42) * fine.size && coarser.size > target) {
      Level coarsest = coarsen(coarser, coarser.coarse, &random, loops);
      for (Index vertex = 0; vertex < fine.size; ++vertex) fine.coarse[vertex] = coarser.coarse[fine.coarse[vertex]];
      coarser = std::move(coarsest);
    }
    levels.push_back(std::move(coarser));
  }
}

Separator multilevelSeparator(const Hierarchy& levels, Index trials, std::uint64_t seed, const Poll& poll,
                              const ForkJoin& loops) {
  std::vector<Separator> candidates(trials);
  const auto cheaper = [](const Separator& a, const Separator& b) { return a.cost() < b.cost(); };
  for (Index depth = sizeOf(levels) - 1; depth >= 0; --depth) {
    const Level& level = levels[depth];
    loops.forEach(sizeOf(candidates), [&](Index k) {
      poll();
      SeparatorRefiner refiner(level.size);
      if (depth == sizeOf(levels) - 1) {
        Random random(seed * trials + k + TUNE(SEED, 0));
        candidates[k] = trial(level, random, refiner);
      } else {
        candidates[k] = project(candidates[k], level, level.coarse);
        refiner.refine(level, candidates[k]);
      }
    });
    std::stable_sort(candidates.begin(), candidates.end(), cheaper);
    candidates.resize(ceilDiv<Index>(sizeOf(candidates), TUNE(KD, 2)));
  }
  return std::move(candidates.front());
}

}  // namespace dagchol
