// SPDX-License-Identifier: MPL-2.0
// Between Eigen's expressions and the engine's plain columns.
#ifndef EIGEN_DAGCHOLESKY_RIGHT_HAND_SIDES_H
#define EIGEN_DAGCHOLESKY_RIGHT_HAND_SIDES_H

#include <limits>

#include "MatrixView.h"

namespace Eigen {
namespace internal {

enum class DagRoute { Direct, CopyRhs, CopyResult, SplitComplex };

template <class Scalar, class Rhs, class Dest>
using dag_route = std::integral_constant<
    DagRoute,
    NumTraits<Scalar>::IsComplex == 0 && NumTraits<typename Rhs::Scalar>::IsComplex != 0    ? DagRoute::SplitComplex
    : !dag_has_plain_columns<Dest>() || !std::is_same<typename Dest::Scalar, Scalar>::value ? DagRoute::CopyResult
    : !dag_has_plain_columns<Rhs>() || !std::is_same<typename Rhs::Scalar, Scalar>::value   ? DagRoute::CopyRhs
                                                                                            : DagRoute::Direct>;

template <class Scalar, class Rhs>
using dag_columns_like = Matrix<Scalar, Dynamic, Rhs::ColsAtCompileTime == 1 ? 1 : Dynamic, ColMajor>;

/** Returns call(columns of b, columns of dest), with copies where their layouts need them. */
template <class Scalar, class Rhs, class Dest, class Call>
bool dag_on_columns(const Rhs& b, Dest& dest, const Call& call) {
  return dag_on_columns(b, dest, call, static_cast<Scalar*>(nullptr), dag_route<Scalar, Rhs, Dest>());
}

template <class Rhs, class Dest, class Call, class Scalar>
bool dag_on_columns(const Rhs& b, Dest& dest, const Call& call, Scalar* /*type*/,
                    std::integral_constant<DagRoute, DagRoute::Direct> /*route*/) {
  return call({b.data(), b.outerStride(), b.cols()}, {dest.data(), dest.outerStride(), dest.cols()});
}

template <class Rhs, class Dest, class Call, class Scalar>
bool dag_on_columns(const Rhs& b, Dest& dest, const Call& call, Scalar* /*type*/,
                    std::integral_constant<DagRoute, DagRoute::CopyRhs> /*route*/) {
  return dag_on_columns<Scalar>(dag_columns_like<Scalar, Rhs>(b), dest, call);
}

template <class Rhs, class Dest, class Call, class Scalar>
bool dag_on_columns(const Rhs& b, Dest& dest, const Call& call, Scalar* /*type*/,
                    std::integral_constant<DagRoute, DagRoute::CopyResult> /*route*/) {
  dag_columns_like<Scalar, Rhs> x(b.rows(), b.cols());
  if (!dag_on_columns<Scalar>(b, x, call)) return false;
  dest = x;
  return true;
}

template <class Rhs, class Dest, class Call, class Scalar>
bool dag_on_columns(const Rhs& b, Dest& dest, const Call& call, Scalar* /*type*/,
                    std::integral_constant<DagRoute, DagRoute::SplitComplex> /*route*/) {
  const Index count = b.cols();
  const auto& whole = b.eval();
  Matrix<Scalar, Dynamic, Dynamic, ColMajor> parts(b.rows(), 2 * count);
  parts.leftCols(count) = whole.real();
  parts.rightCols(count) = whole.imag();
  if (!dag_on_columns<Scalar>(parts, parts, call)) return false;
  dest = parts.leftCols(count).binaryExpr(
      parts.rightCols(count), [](const Scalar& re, const Scalar& im) { return typename Rhs::Scalar(re, im); });
  return true;
}

/** Room for `count` dense columns after the columns of `sparse` before `first`. */
template <class Sparse>
dagchol::Columns<typename Sparse::Scalar> dag_room_for_columns(Index first, Index count, Sparse& sparse) {
  const Index start = sparse.outerIndexPtr()[first];
  const Index wanted = start + count * sparse.rows();
  sparse.data().resize(start);
  if (wanted > sparse.data().allocatedSize())
    sparse.data().reserve(wanted - start + (first + count < sparse.cols() ? start : 0));
  return {sparse.valuePtr() + start, sparse.rows(), count};
}

/** Keeps the nonzeros in that room as the columns from `first` on. Returns false if they are too many for its indices.
 */
template <class Scalar, class Sparse>
bool dag_keep_nonzeros(dagchol::Columns<Scalar> room, Index first, Sparse& sparse) {
  using StorageIndex = typename Sparse::StorageIndex;
  Index next = sparse.outerIndexPtr()[first];
  for (Index col = 0; col < room.count; ++col) {
    for (Index row = 0; row < sparse.rows(); ++row) {
      if (room.column(col)[row] == Scalar(0)) continue;
      sparse.innerIndexPtr()[next] = static_cast<StorageIndex>(row);
      sparse.valuePtr()[next++] = room.column(col)[row];
    }
    if (next > (std::numeric_limits<StorageIndex>::max)()) return false;
    sparse.outerIndexPtr()[first + col + 1] = static_cast<StorageIndex>(next);
  }
  sparse.data().resize(next);
  return true;
}

template <class From, class To>
void dag_move(From& from, To& to) {
  to = from;
}
template <class Sparse>
void dag_move(Sparse& from, Sparse& to) {
  to.swap(from);
}

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_RIGHT_HAND_SIDES_H
