// SPDX-License-Identifier: MPL-2.0
#include "model/expectation.h"

namespace dagchol::model {
namespace {

std::vector<int> without(const std::vector<int>& removed, int order) {
  std::vector<int> rest;
  for (const int k : range(order)) {
    if (std::count(removed.begin(), removed.end(), k) == 0) rest.push_back(k);
  }
  return rest;
}

Verdict verdictOn(const Reference& reference, const Setup& setup, bool isSingular) {
  if (isSingular)
    return setup.withDiagonal && setup.pivoting == Eigen::DagPivoting::None ? Verdict::Unknown : Verdict::Singular;
  if (!reference.isWellPosed) return Verdict::Unknown;
  if (!setup.withDiagonal) return reference.negative == 0 ? Verdict::Accurate : Verdict::Fails;
  const bool isDefinite = reference.negative == 0 || reference.negative == reference.matrix.rows;
  return isDefinite || setup.pivoting != Eigen::DagPivoting::None ? Verdict::Accurate : Verdict::Unknown;
}

}  // namespace

Expectation::Expectation(const Truth& truth, const Species& species, const Setup& present,
                         std::vector<int> schurVariables)
    : schur(std::move(schurVariables)),
      interior(without(schur, truth.input.values.rows)),
      whole(truth.whole(species.hermitian), truth.units(), species),
      eliminated(schur.empty()
                     ? whole
                     : Reference(part(whole.matrix, interior, interior), part(whole.units, interior, {0}), species)),
      ofWhole(verdictOn(whole, present, truth.nullVector().has_value())),
      ofEliminated(schur.empty() ? ofWhole : verdictOn(eliminated, present, false)),
      setup(present),
      stored(truth.input.stored),
      nullVector(truth.nullVector()) {
  mayHideGrowth = truth.input.family == Family::TinyDiagonal || truth.input.family == Family::ZeroDiagonal;
  isMonotone = truth.input.family == Family::Heat && whole.negative == 0 && whole.condition < 10;
  for (int col = 0; col < stored.cols; ++col) {
    for (int row = 0; row < stored.rows; ++row)
      isMonotone &= row == col || (whole.matrix(row, col).real() <= 0 && whole.matrix(row, col).imag() == 0);
  }
}

}  // namespace dagchol::model
