// SPDX-License-Identifier: MPL-2.0
#include "ordering/reuse/order_history.h"

#include <algorithm>
#include <cmath>

namespace dagchol {
namespace {

/// By this factor the flops may differ from the last fresh ordering's. They may fall too little as well as rise too
/// much: a pattern that has lost much may have far better separators. More saves orderings and costs flops.
constexpr double kTolerance = 1.12;
/// What scattered new couplings may add to that. Any separator cuts its share of those, so a fresh ordering would pay
/// for them too, whereas it would steer round a seam.
constexpr double kToleranceForScatter = 0.3;
/// The growth of the flops for each such coupling, times their cube root, which measures the largest separators.
constexpr double kGrowthPerLift = 1.5;
/// Once one unknown in this many is new or gone, a fresh ordering may find holes to cut through, which the flops of the
/// old one do not show.
constexpr Offset kUnknownsPerEdit = 100;

}  // namespace

bool OrderHistory::vouchesFor(const SeparatorTree& base, const RepairedOrder& repair, double repairedFlops,
                              Index entriesNow) const {
  if (provisional && tree) return false;
  if ((base.edits - edits) * kUnknownsPerEdit > sizeOf(base.order)) return false;
  // Couplings that only replace others excuse nothing.
  const double newShare = std::clamp((entriesNow - entries) / std::max(repair.crossingEntries, 1.0), 0.0, 1.0);
  const double explained = kGrowthPerLift * repair.liftedUnknowns / std::cbrt(flops);
  const double excused =
      provisional ? 0 : std::min(kToleranceForScatter, explained) * newShare * repair.scatter * repair.scatter;
  return repairedFlops <= (kTolerance + excused) * flops && kTolerance * repairedFlops >= flops;
}

}  // namespace dagchol
