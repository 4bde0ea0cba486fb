// SPDX-License-Identifier: MPL-2.0
#include "factor/settings.h"

#include <cmath>

#include "kernels/block.h"
#include "runtime/runtimes.h"
#include "support/bad_input.h"

namespace dagchol {

void checkSettings(const Settings& settings) {
  const Eigen::DagOptions& options = settings.options;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw BadInput(message);
  };
  const auto within = [](auto value, auto last) { return static_cast<unsigned>(value) <= static_cast<unsigned>(last); };
  require(settings.threads >= 0, "the number of threads must not be negative");
  require(within(settings.pivoting, Eigen::DagPivoting::Threshold), "the pivoting is none of DagPivoting's");
  require(within(options.ordering, Eigen::DagOrderingMethod::Metis),
          "options().ordering must name a method; setPermutation() gives an order");
  require(within(options.kernels, Eigen::DagKernels::Blas), "options().kernels is none of DagKernels'");
  require(within(options.blockSize, kMaxBlockSize), "options().blockSize must be from 0 to 512");
  require(options.amalgamation >= 0 && std::isfinite(options.amalgamation),
          "options().amalgamation must be finite and not negative");
  if (const char* reason = whyUnavailable(options.runtime)) throw BadInput(reason);
  require(options.partitions >= 0, "options().partitions must not be negative");
  require(options.memoryLimit >= 0, "options().memoryLimit must not be negative");
  require(options.pivotThreshold >= 0 && options.pivotThreshold <= 0.5,
          "options().pivotThreshold must be from 0 to 0.5");
  require(options.maxRefinementSteps >= 0, "options().maxRefinementSteps must not be negative");
  require(options.refinementTarget >= 0 && options.refinementTarget < 1,
          "options().refinementTarget must be from 0 to below 1");
  require(options.lowRankTolerance >= 0 && options.lowRankTolerance < 1,
          "options().lowRankTolerance must be from 0 to below 1");
}

}  // namespace dagchol
