// SPDX-License-Identifier: MPL-2.0
#include "factor/columns/column_inverse.h"

namespace dagchol {

// Takahashi's equations give Z = A^-1 on the pattern of L, from the last column to the first. With R the rows of column
// j below its diagonal:  Z_Rj = -Z_RR L_Rj,  Z_jj = 1 / d_j - L_Rj' Z_Rj.
template <class Scalar>
void selectedInverse(const ColumnFactor<Scalar>& factor, Scalar* diagonal, Scalar* offDiagonal) {
  const ColumnStructure& structure = factor.structure;
  const bool hermitian = factor.form.hermitian;
  const Index* const row = structure.row.data();
  /// The place of `wanted` in column `col`, which is at least `from`.
  const auto find = [&](Index wanted, Index col, Offset from) -> Offset {
    return row[from] == wanted ? from : std::lower_bound(row + from, row + structure.start[col + 1], wanted) - row;
  };
  Array<Scalar> below(structure.row.size());
  for (Index col = structure.size() - 1; col >= 0; --col) {
    const Offset end = structure.start[col + 1];
    Scalar own = over(Scalar(1), factor.pivots[col]);
    for (Offset p = structure.start[col]; p < end; ++p) {
      below[p] -= times(diagonal[structure.order[row[p]]], factor.lower[p]);
      for (Offset q = p + 1, place = structure.start[row[p]]; q < end; ++q, ++place) {
        place = find(row[q], row[p], place);
        below[q] -= times(below[place], factor.lower[p]);
        below[p] -= times(mirror(below[place], hermitian), factor.lower[q]);
      }
      own -= times(mirror(factor.lower[p], hermitian), below[p]);
    }
    diagonal[structure.order[col]] = hermitian ? Scalar(std::real(own)) : own;
  }

  const PermutedEntries& entries = structure.entries;
  for (Index k = 0; offDiagonal && k < structure.size(); ++k) {
    for (Index e = entries.start[k]; e < entries.start[k + 1]; ++e) {
      const Index col = entries.other[e];
      offDiagonal[entryOf(entries.source[e])] =
          mirror(below[find(k, col, structure.start[col])], hermitian && entries.source[e] < 0);
    }
  }
}

#define DAGCHOL_DEFINE(Scalar) template void selectedInverse(const ColumnFactor<Scalar>&, Scalar*, Scalar*);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
