// SPDX-License-Identifier: MPL-2.0
#include "rank/pivot_evidence.h"

#include "support/types.h"

namespace dagchol {
namespace {

/// Rounding units by which every term may be wrong in the same direction, as on a regular grid.
constexpr double kSystematicError = 2;
/// Rounding units by which each may be wrong at random, which allows for the arithmetic that made the entries.
constexpr double kRandomError = 32;
/// A pivot that exceeds those errors by less than this factor is doubtful.
constexpr double kDoubtfulFactor = 8;
/// A sum is all but lost if it is this power of the rounding unit of its terms. Tiny diagonal entries, which the
/// factorization may have lost, can keep a true sum that small, so more is asked where there are some.
constexpr double kCancelled = 0.5;
constexpr double kCancelledBesideTiny = 0.78;
/// An error of one rounding unit in u and v changes the sum by its square. This allows for larger errors.
constexpr double kSecondOrderError = 1e4;

/// A sum, with what bounds its error.
template <class Wide>
struct Terms {
  Wide sum = 0;
  Wide compensation = 0;
  double moduli = 0;
  double squares = 0;

  /// `roundings` is how many operations are likely to have made the entry of A in the term.
  void add(Wide term, double roundings) {
    const Wide next = sum + term;
    const Wide taken = next - sum;
    compensation += (sum - (next - taken)) + (term - taken);
    sum = next;
    const double size = magnitude(term);
    moduli += size;
    squares += roundings * size * size;
  }
};

}  // namespace

template <class Scalar>
Verdict judgePivot(const Pattern& pattern, const Values<Scalar>& values, bool hermitian, const Scalar* u,
                   const Scalar* v, Scalar entry) {
  using Wide = std::conditional_t<kIsComplex<Scalar>, std::complex<double>, double>;
  const auto term = [&](Index row, Scalar value, Index col) {
    return times(times(Wide(mirror(u[row], hermitian)), Wide(value)), Wide(v[col]));
  };
  Terms<Wide> terms;
  Array<Index> degree(pattern.size(), 1);
  for (Index col = 0; col < pattern.size(); ++col) {
    if (u[col] == Scalar(0) && v[col] == Scalar(0)) continue;
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index row = pattern.row[e];
      const Scalar value = values.offDiagonal[e];
      terms.add(term(row, value, col), 1);
      terms.add(term(col, mirror(value, hermitian), row), 1);
      ++degree[row], ++degree[col];
    }
  }
  const double unit = kEpsilon<Scalar>;
  bool hasTinyDiagonal = false;
  double uLength = 0;
  double vLength = 0;
  for (Index k = 0; k < pattern.size(); ++k) {
    terms.add(term(k, values.diagonal[k], k), degree[k]);
    hasTinyDiagonal |=
        values.diagonal[k] != Scalar(0) && u[k] != Scalar(0) && magnitude(values.diagonal[k]) < std::sqrt(unit);
    uLength += std::norm(Wide(u[k]));
    vLength += std::norm(Wide(v[k]));
  }

  const Wide sum = terms.sum + terms.compensation;
  const double size = std::abs(sum);
  const double lengths = std::sqrt(uLength) * std::sqrt(vLength);
  const double errorOfA = unit * (kSystematicError * terms.moduli + kRandomError * std::sqrt(terms.squares));
  if (!(size > errorOfA)) return Verdict::Zero;
  const double discrepancy = std::abs(Wide(entry) - sum);
  const bool cancelled = size <= std::pow(unit, hasTinyDiagonal ? kCancelledBesideTiny : kCancelled) * terms.moduli;
  // A null vector of a block of zeros leaves only terms that have one of its own errors as a factor.
  const bool onlyErrors = terms.moduli <= std::sqrt(unit) * lengths;
  if (cancelled && (discrepancy > 2 * size || onlyErrors)) return Verdict::Zero;
  if (discrepancy > size / 2 && size <= kSecondOrderError * unit * unit * lengths) return Verdict::Zero;
  return size <= kDoubtfulFactor * errorOfA || discrepancy > size / kDoubtfulFactor ? Verdict::Doubtful
                                                                                    : Verdict::Genuine;
}

#define DAGCHOL_DEFINE(Scalar) \
  template Verdict judgePivot(const Pattern&, const Values<Scalar>&, bool, const Scalar*, const Scalar*, Scalar);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
