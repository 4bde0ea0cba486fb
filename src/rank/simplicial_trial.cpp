// SPDX-License-Identifier: MPL-2.0
#include "rank/simplicial_trial.h"

// The caller's program has the same templates, perhaps compiled for other vectors and alignments. Under another name
// the linker cannot mix the two.
#define Eigen dagchol_eigen
#define EIGEN_DONT_VECTORIZE
#define EIGEN_DONT_PARALLELIZE
#include <Eigen/SparseCholesky>
#undef Eigen

namespace dagchol {
namespace {

template <int UpLo, class Matrix>
bool succeedsOn(const Matrix& triangle) {
  return dagchol_eigen::SimplicialLDLT<Matrix, UpLo>(triangle).info() == dagchol_eigen::Success;
}

}  // namespace

template <class Scalar>
bool simplicialSucceeds(const MatrixOperator<Scalar>& matrix) {
  const Pattern& pattern = matrix.pattern;
  std::vector<dagchol_eigen::Triplet<Scalar>> entries;
  for (Index col = 0; col < pattern.size(); ++col) {
    const Scalar diagonal = matrix.values.diagonal[col];
    if (pattern.hasDiagonal[col] || diagonal != Scalar(0)) entries.emplace_back(col, col, diagonal);
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e)
      entries.emplace_back(pattern.row[e], col, matrix.values.offDiagonal[e]);
  }
  dagchol_eigen::SparseMatrix<Scalar> triangle(pattern.size(), pattern.size());
  triangle.setFromTriplets(entries.begin(), entries.end());
  return pattern.entries() == 0 || holdsLowerTriangle(pattern) ? succeedsOn<dagchol_eigen::Lower>(triangle)
                                                               : succeedsOn<dagchol_eigen::Upper>(triangle);
}

#define DAGCHOL_DEFINE(Scalar) template bool simplicialSucceeds(const MatrixOperator<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
