// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/pattern.h"

namespace dagchol {

/// What a maximum-product matching of rows to columns says about a symmetric matrix.
struct Matching {
  /// With row and column i times scale[i], no entry exceeds 1 and the matched ones equal it, to within a tenth (Duff
  /// and Pralet).
  Array<double> scale;
  /// Matched unknowns that should be eliminated together because one has a weak diagonal; kNone for the others.
  Array<Index> partner;
  Index pairs = 0;
  /// The row that each column is matched to, or kNone.
  Array<Index> rowOfCol;
};

/// `magnitudes` must be finite. A structurally singular matrix gets a matching of as many columns as possible.
Matching matchUnknowns(const Pattern& pattern, const Values<double>& magnitudes);

}  // namespace dagchol
