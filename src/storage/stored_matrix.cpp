// SPDX-License-Identifier: MPL-2.0
#include "storage/stored_matrix.h"

#include "storage/stored_structure.h"
#include "update/stored_terms.h"

namespace dagchol {

template <class Scalar>
void writeMatrix(FrameWriter& out, const SymmetricMatrix<Scalar>& matrix, const Pattern& factored) {
  const MatrixOperator<Scalar> given = matrix.given();
  out.putByte(&given.pattern != &factored);
  if (&given.pattern != &factored) writePattern(out, given.pattern);
  out.putAll(given.values.diagonal);
  out.putAll(given.values.offDiagonal);
  out.put(static_cast<Offset>(matrix.changes().sums().size()));
  for (const auto& [place, sum] : matrix.changes().sums()) {
    out.put(place.first);
    out.put(place.second);
    for (const ExactSum& part : sum) writeSum(out, part);
  }
  writeTerms(out, matrix.apart());
}

template <class Scalar>
void readMatrix(FrameReader& in, SymmetricMatrix<Scalar>& matrix) {
  const Index size = matrix.size();
  if (in.version() > 1 && in.getFlag()) {
    auto own = std::make_shared<const Pattern>(readPattern(in));
    requireValid(own->size() == size, "the matrix and its factor differ in order");
    matrix.setPattern(std::move(own));
  }
  const Pattern& pattern = *matrix.pattern();
  matrix.startValues() = {in.getAll<Scalar>(size), in.getAll<Scalar>(pattern.entries())};
  if (in.version() == 1) return;

  const bool lower = pattern.entries() == 0 || holdsLowerTriangle(pattern);
  std::map<typename EntryChanges<Scalar>::Place, typename EntryChanges<Scalar>::Sum> sums;
  for (auto left = in.get<Offset>(); left > 0; --left) {
    const auto col = in.get<Index>();
    const auto row = in.get<Index>();
    requireValid(std::min(row, col) >= 0 && std::max(row, col) < size && (row == col || (row > col) == lower),
                 "a changed entry is outside its triangle");
    for (ExactSum& part : sums[{col, row}]) part = readSum(in);
  }
  matrix.restore(std::move(sums), readTerms<Scalar>(in, size));
}

#define DAGCHOL_DEFINE(Scalar)                                                             \
  template void writeMatrix(FrameWriter&, const SymmetricMatrix<Scalar>&, const Pattern&); \
  template void readMatrix(FrameReader&, SymmetricMatrix<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
