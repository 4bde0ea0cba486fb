// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_TRAITS_H
#define EIGEN_DAGCHOLESKY_TRAITS_H

#include "EngineBackend.h"
#include "FactorView.h"
#include "SimplicialBackend.h"
#include "WantedOrder.h"

namespace Eigen {
namespace internal {

/** What tells the solver classes apart. */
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
  using PlainL = TriangularView<const CholMatrixType, WithDiagonal ? UnitLower : Lower>;
  using PlainU = TriangularView<const Mirrored, WithDiagonal ? UnitUpper : Upper>;
  using MatrixL = DagFactorView<PlainL, CholMatrixType>;
  using MatrixU = DagFactorView<PlainU, CholMatrixType>;

  static PlainL getL(const CholMatrixType& factor) { return PlainL(factor); }
  static PlainU getU(const CholMatrixType& factor) {
    return PlainU(mirrored(factor, std::integral_constant<bool, Hermitian>()));
  }

 private:
  static Mirrored mirrored(const CholMatrixType& factor, std::true_type /*hermitian*/) { return factor.adjoint(); }
  static Mirrored mirrored(const CholMatrixType& factor, std::false_type /*hermitian*/) { return factor.transpose(); }
};

template <class Traits>
using dag_backend = std::conditional_t<dag_has_engine<typename Traits::Scalar>::value, DagEngineBackend<Traits>,
                                       DagSimplicialBackend<Traits>>;

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_TRAITS_H
