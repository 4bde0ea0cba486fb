// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_ORDERING_H
#define EIGEN_DAGCHOLESKY_ORDERING_H

#include "MatrixView.h"

namespace Eigen {

/** The default fill-reducing ordering: minimum degree, nested dissection or METIS, whichever is predicted to pay.
 *
 * In the Dag solvers it is steered by their options(). It also works as the ordering functor of Eigen's own solvers.
 * Rows with no stored diagonal follow their neighbours, so that LDL^T without pivoting gets through KKT matrices.
 *
 * \snippet snippets.cpp ordering
 */
template <class StorageIndex>
class DagOrdering {
 public:
  /** The type of the result. */
  using PermutationType = PermutationMatrix<Dynamic, Dynamic, StorageIndex>;

  /** Orders by `method`. */
  explicit DagOrdering(DagOrderingMethod method = DagOrderingMethod::Auto) : m_method(method) {}

  /** Orders the pattern of `matrix` plus its transpose. As with every Eigen ordering, `inverse.indices()[k]` is the
   * unknown that is eliminated k-th.
   * \throws std::invalid_argument if the matrix is not square. Without exceptions the order is then the natural one. */
  template <class MatrixType>
  void operator()(const MatrixType& matrix, PermutationType& inverse) const {
    constexpr int kOrder = MatrixType::IsRowMajor ? RowMajor : ColMajor;
    const Ref<const SparseMatrix<typename MatrixType::Scalar, kOrder, typename MatrixType::StorageIndex>> stored(
        matrix);
    order(internal::dag_view(stored, int(Lower) | int(Upper)), inverse);
  }

  /** Orders a self-adjoint view. */
  template <class MatrixType, unsigned int UpLo>
  void operator()(const SparseSelfAdjointView<MatrixType, UpLo>& view, PermutationType& inverse) const {
    SparseMatrix<typename MatrixType::Scalar, ColMajor, StorageIndex> whole;
    whole = view;
    order(internal::dag_view(whole, Lower), inverse);
  }

 private:
  void order(const dagchol::MatrixView& view, PermutationType& inverse) const {
    dagchol::Settings settings = internal::dag_default_settings();
    settings.options.ordering = m_method;
    inverse.resize(view.rows);
    if (!dagchol::orderUnknowns(view, settings, internal::dag_index_array(inverse.indices().data())))
      inverse.setIdentity();
  }

  DagOrderingMethod m_method;
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_ORDERING_H
