// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "model/subject.h"
#include "support/random.h"

namespace dagchol::model {

using test::Random;

enum class Family { Definite, Negative, Indefinite, ZeroDiagonal, TinyDiagonal, Heat, Floating, SingularIndefinite };

/// A matrix that the caller passes. Its entries are numbers of the solver's type.
struct Input {
  static Input random(Random& random, const Species& species, bool definiteOnly, int order);
  /// Other values on the same pattern, in a few entries or in all; or a pattern with one more coupling.
  Input changed(Random& random, const Species& species) const;

  Family family = Family::Definite;
  Grid values;
  Grid stored;
  /// In these units the rows are about equally large.
  std::vector<long double> units;
  /// Of a singular family, until its values change.
  std::optional<Grid> nullVector;
};

/// sigma W W'.
struct Term {
  Grid w;
  double sigma;
};

/// All that the checks know of one matrix.
struct Reference {
  Reference(Grid whole, Grid rowUnits, const Species& species);

  /// In a factorization with little growth, entry (i, j) of the backward error is about epsilon u_i u_j. So that of the
  /// inverse is epsilon reach_i reach_j.
  Grid matrix;
  Grid units;
  Grid inverse;
  Grid reach;
  long double logAbsDeterminant;
  Wide phase;
  /// max u_i reach_i.
  long double condition = 0;
  bool isWellPosed;
  /// Known only for a well-posed Hermitian matrix.
  int negative = -1;
};

/// The matrix that the solver should stand for. A term that is taken off is struck from the list, so nothing is
/// rounded.
struct Truth {
  Grid whole(bool hermitian) const;
  Grid units() const;
  /// Nothing unless it is the input's own.
  std::optional<Grid> nullVector() const { return terms.empty() && !isShifted ? input.nullVector : std::nullopt; }

  /// With the shift.
  Input input;
  bool isShifted = false;
  std::vector<Term> terms;
};

Grid randomGrid(Random& random, const Species& species, int rows, int cols);

}  // namespace dagchol::model
