// SPDX-License-Identifier: MPL-2.0
#include "scaling/symmetry_check.h"

#include <array>
#include <cstdio>
#include <numeric>
#include <string>

#include "matrix/input.h"
#include "scaling/equilibration.h"

namespace dagchol {
namespace {

/// In rounding units of the equilibrated matrix. An assembly that adds some tens of terms in two orders stays below it.
constexpr double kMostDifference = 256;

/// The entries of a triangle by the columns of the lower one, whichever side the pattern lists.
template <class Scalar>
class LowerColumns {
 public:
  explicit LowerColumns(const Triangle<Scalar>& triangle) : m_values(triangle.values.offDiagonal) {
    Array<Index> identity(triangle.pattern.size());
    std::iota(identity.begin(), identity.end(), 0);
    m_entries = permuteEntries(triangle.pattern, identity, SortedBy::Column);
  }

  template <class Visit>
  void forEachIn(Index col, const Visit& visit) const {
    for (Index e = m_entries.start[col]; e < m_entries.start[col + 1]; ++e)
      visit(m_entries.other[e], m_values[entryOf(m_entries.source[e])]);
  }

 private:
  const Array<Scalar>& m_values;
  PermutedEntries m_entries;
};

template <class Scalar>
struct Difference {
  /// Relative to what rounding allows.
  double excess = 1;
  Index row = kNone;
  Index col = kNone;
  Scalar read = 0;
  Scalar other = 0;
};

template <class Scalar>
std::string inWords(Scalar value) {
  char text[64];
  const int length = std::snprintf(text, sizeof text, "%.15g", double{std::real(value)});
  if (kIsComplex<Scalar>) std::snprintf(text + length, sizeof text - length, "%+.15gi", double{std::imag(value)});
  return text;
}

template <class Scalar>
[[noreturn]] void refuse(const Difference<Scalar>& worst, bool hermitian) {
  const std::string start =
      std::string("the matrix is not ") + (kIsComplex<Scalar> && hermitian ? "Hermitian" : "symmetric");
  const auto place = [](Index row, Index col) { return "(" + std::to_string(row) + ", " + std::to_string(col) + ")"; };
  if (worst.row == worst.col)
    throw BadInput(start + ": the entry " + place(worst.row, worst.col) + " is " + inWords(worst.read));
  throw BadInput(start + ": of the entries " + place(worst.row, worst.col) + " and " + place(worst.col, worst.row) +
                 ", the one that is read is " + inWords(worst.read) + " and the other " + inWords(worst.other));
}

template <class Scalar>
Triangle<Scalar> readAsStored(const MatrixView& view) {
  Triangle<Scalar> triangle{readPattern(view), {}};
  readValues<Scalar>(view, triangle.pattern, {0, 1, false}, triangle.values, Executor::serial());
  return triangle;
}

}  // namespace

template <class Scalar>
void requireSymmetric(const Triangle<Scalar>& read, const Triangle<Scalar>& other, bool hermitian) {
  if (other.pattern.entries() == 0) return;
  Array<RealOf<Scalar>> roots;
  Equilibration<Scalar>().measure(read.pattern, read.values, roots, Executor::serial());
  for (auto& size : roots) size = std::sqrt(std::abs(size));

  Difference<Scalar> worst;
  const auto compare = [&](Index row, Index col, Scalar one, Scalar two) {
    const double difference = magnitude(one - mirror(two, hermitian));
    const double size = std::max<double>({double{roots[row]} * roots[col], magnitude(one), magnitude(two)});
    // The factorization reports a NaN in the triangle that it reads.
    const double excess =
        isFinite(one) && !isFinite(two) ? HUGE_VAL : difference / size / (kMostDifference * kEpsilon<Scalar>);
    if (excess > worst.excess) worst = {excess, row, col, one, two};
  };
  const LowerColumns<Scalar> sides[] = {LowerColumns(read), LowerColumns(other)};
  Array<std::array<Scalar, 2>> sums(read.pattern.size());
  for (Index col = 0; col < read.pattern.size(); ++col) {
    compare(col, col, read.values.diagonal[col], read.values.diagonal[col]);
    for (const int side : {0, 1})
      sides[side].forEachIn(col, [&](Index row, Scalar value) { sums[row][side] += value; });
    for (const LowerColumns<Scalar>& side : sides) {
      side.forEachIn(col, [&](Index row, Scalar /*value*/) {
        compare(row, col, sums[row][0], sums[row][1]);
        sums[row] = {};
      });
    }
  }
  if (worst.row != kNone) refuse(worst, hermitian);
}

template <class Scalar>
void requireSymmetric(const MatrixView& view, bool hermitian) {
  const Triangle<Scalar> other = readAsStored<Scalar>(otherTriangle(view));
  if (other.pattern.entries() > 0) requireSymmetric(readAsStored<Scalar>(view), other, hermitian);
}

#define DAGCHOL_DEFINE(Scalar)                                                            \
  template void requireSymmetric(const Triangle<Scalar>&, const Triangle<Scalar>&, bool); \
  template void requireSymmetric<Scalar>(const MatrixView&, bool);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
