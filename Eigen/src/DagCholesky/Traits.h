// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_TRAITS_H
#define EIGEN_DAGCHOLESKY_TRAITS_H

#include "DagOrdering.h"
#include "EngineBackend.h"
#include "SimplicialBackend.h"

namespace Eigen::internal {

/** What tells the four solver classes apart. */
template <class MatrixType_, int UpLo_, class Ordering_, bool WithDiagonal_, bool Hermitian_>
struct dag_traits {
  static_assert(UpLo_ == Lower || UpLo_ == Upper, "the second template argument must be Eigen::Lower or Eigen::Upper");

  using MatrixType = MatrixType_;
  using OrderingType = Ordering_;
  using Scalar = typename MatrixType::Scalar;
  using StorageIndex = typename MatrixType::StorageIndex;
  using CholMatrixType = SparseMatrix<Scalar, ColMajor, StorageIndex>;
  enum { UpLo = UpLo_ };
  static constexpr bool WithDiagonal = WithDiagonal_;
  static constexpr bool Hermitian = Hermitian_;

  using Mirrored = std::conditional_t<Hermitian, typename CholMatrixType::AdjointReturnType,
                                      typename CholMatrixType::ConstTransposeReturnType>;
  using MatrixL = TriangularView<const CholMatrixType, WithDiagonal ? UnitLower : Lower>;
  using MatrixU = TriangularView<const Mirrored, WithDiagonal ? UnitUpper : Upper>;

  static MatrixL getL(const CholMatrixType& factor) { return MatrixL(factor); }
  static MatrixU getU(const CholMatrixType& factor) {
    if constexpr (Hermitian) {
      return MatrixU(factor.adjoint());
    } else {
      return MatrixU(factor.transpose());
    }
  }
};

template <class Traits>
using dag_backend =
    std::conditional_t<dag_has_engine<typename Traits::Scalar>, DagEngineBackend<Traits>, DagSimplicialBackend<Traits>>;

template <class Ordering>
inline constexpr bool dag_is_own_ordering = false;
template <class StorageIndex>
inline constexpr bool dag_is_own_ordering<DagOrdering<StorageIndex>> = true;

template <class Ordering>
inline constexpr bool dag_is_natural_ordering = false;
template <class StorageIndex>
inline constexpr bool dag_is_natural_ordering<NaturalOrdering<StorageIndex>> = true;

}  // namespace Eigen::internal

#endif  // EIGEN_DAGCHOLESKY_TRAITS_H
