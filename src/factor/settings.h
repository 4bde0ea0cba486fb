// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"

namespace dagchol {

/// Throws BadInput, which names the setting, unless all are in range.
void checkSettings(const Settings& settings);

/// A copy to be changed for part of a call. Its progress callback is the original's, which may have a state.
inline Settings borrowed(const Settings& settings) {
  Settings copy = settings;
  if (copy.options.progress) copy.options.progress = std::cref(settings.options.progress);
  return copy;
}

/// The settings that decide the numbers and the pivot order of a factor. They are noted at each factorization, and any
/// further factor of the same matrix is made with them, whatever the caller has set since.
struct FactorRules {
  FactorRules() = default;
  explicit FactorRules(const Settings& settings)
      : pivoting(settings.pivoting),
        singular(settings.singular),
        ordering(settings.options.ordering),
        kernels(settings.options.kernels),
        blockSize(settings.options.blockSize),
        amalgamation(settings.options.amalgamation),
        pivotThreshold(settings.options.pivotThreshold) {}

  void applyTo(Settings& settings) const {
    settings.pivoting = pivoting;
    settings.singular = singular;
    settings.options.ordering = ordering;
    settings.options.kernels = kernels;
    settings.options.blockSize = blockSize;
    settings.options.amalgamation = amalgamation;
    settings.options.pivotThreshold = pivotThreshold;
  }

  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  Singular singular = Singular::Keep;
  Eigen::DagOrderingMethod ordering = Eigen::DagOrderingMethod::Auto;
  Eigen::DagKernels kernels = Eigen::DagKernels::Auto;
  int blockSize = 0;
  double amalgamation = 1;
  double pivotThreshold = 0;
};

}  // namespace dagchol
