// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_FACTOR_VIEW_H
#define EIGEN_DAGCHOLESKY_FACTOR_VIEW_H

#include <atomic>
#include <functional>
#include <mutex>

#include "MatrixView.h"

namespace Eigen {
namespace internal {

/** L in Eigen's form. It is on the heap so that views of it survive a move of the solver. */
template <class CholMatrixType>
struct DagExportedFactor {
  using Scalar = typename CholMatrixType::Scalar;

  std::mutex mutex;
  CholMatrixType matrix;
  std::atomic<bool> current{false};
  /** Names the pattern of L that `matrix` has, or is 0. */
  std::int64_t stamp = 0;
  bool showsNaN = false;
  /** Solves with the engine's own L, in place. It is empty if that is not the one that `matrix` shows. */
  std::function<bool(dagchol::Sweeps, dagchol::Columns<Scalar>)> solve;
  /** The views that exist. */
  std::atomic<int> views{0};
  /** The caller has been given a reference to `matrix`, or an expression that holds one. */
  std::atomic<bool> referenced{false};
  /** A view has gone that was copied into a matrix, or else into Eigen's own view. The two cannot be told apart. */
  std::atomic<bool> copied{false};

  bool isWatched() const { return views > 0 || referenced; }
  bool mayBeWatched() const { return isWatched() || copied; }

  /** It writes only once, since another thread may be reading what an earlier failure has left. */
  void showNaN(Index size) {
    if (showsNaN && matrix.rows() == size && stamp == 0 && matrix.nonZeros() == size) return;
    stamp = 0;
    dag_fill_with_nan(size, matrix);
    showsNaN = true;
  }
};

}  // namespace internal

/** What matrixL() and matrixU() return: Eigen's triangular view of a compressed column matrix, whose solves with dense
 * right-hand sides run on the solver's own factor and threads. */
template <class View, class CholMatrixType>
class DagFactorView : public View {
  using Exported = internal::DagExportedFactor<CholMatrixType>;

 public:
  using typename View::Scalar;
  using View::solve;
  using View::solveInPlace;

  /** A plain view, with Eigen's solves. */
  explicit DagFactorView(const typename View::MatrixType& matrix) : View(matrix) {}
  /** The same. */
  DagFactorView(const View& view) : View(view) {}
  /** \cond INTERNAL */
  DagFactorView(const View& view, std::shared_ptr<Exported> exported) : View(view), m_exported(std::move(exported)) {
    if (m_exported) ++m_exported->views;
  }
  DagFactorView(const DagFactorView& other) : DagFactorView(other, other.m_exported) { other.m_accountedFor = true; }
  DagFactorView& operator=(const DagFactorView&) = delete;
  ~DagFactorView() {
    if (!m_exported) return;
    if (!m_accountedFor) m_exported->copied = true;
    --m_exported->views;
  }
  /** \endcond */

  /** The matrix behind the view. From now on the solver refreshes it in every factorization. */
  decltype(auto) nestedExpression() const { return referenced().nestedExpression(); }
  /** As in Eigen, and refreshed in the same way. */
  decltype(auto) transpose() const { return referenced().transpose(); }
  /** As in Eigen, and refreshed in the same way. */
  decltype(auto) adjoint() const { return referenced().adjoint(); }
  /** As in Eigen, and refreshed in the same way. */
  decltype(auto) conjugate() const { return referenced().conjugate(); }

  /** Overwrites `b` with the solution. */
  template <class Rhs>
  void solveInPlace(MatrixBase<Rhs>& b) const {
    m_accountedFor = true;
    using Plain = std::integral_constant<bool, std::is_same<typename Rhs::Scalar, Scalar>::value &&
                                                   internal::dag_has_plain_columns<Rhs>()>;
    if (!solveOnEngine(b.derived(), Plain())) View::solveInPlace(b);
  }

  /** An expression of the solution. */
  template <class Rhs>
  const Solve<DagFactorView, Rhs> solve(const MatrixBase<Rhs>& b) const {
    return Solve<DagFactorView, Rhs>(*this, b.derived());
  }

  /** \cond INTERNAL */
  template <class Rhs, class Dest>
  void _solve_impl(const Rhs& b, Dest& dest) const {  // NOLINT(bugprone-reserved-identifier)
    dest = b;
    solveInPlace(dest);
  }
  /** \endcond */

 private:
  const View& referenced() const {
    if (m_exported) m_exported->referenced = true;
    return *this;
  }

  template <class Rhs>
  bool solveOnEngine(Rhs& b, std::true_type /*plain*/) const {
    const dagchol::Sweeps sweeps =
        (int(View::Mode) & int(Lower)) != 0 ? dagchol::Sweeps::Lower : dagchol::Sweeps::Upper;
    return m_exported && m_exported->solve && b.rows() == this->rows() &&
           m_exported->solve(sweeps, {b.data(), b.outerStride(), b.cols()});
  }
  template <class Rhs>
  bool solveOnEngine(Rhs& /*b*/, std::false_type /*plain*/) const {
    return false;
  }

  std::shared_ptr<Exported> m_exported;
  mutable std::atomic<bool> m_accountedFor{false};
};

namespace internal {

template <class View, class CholMatrixType>
struct traits<DagFactorView<View, CholMatrixType>> : traits<View> {};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_FACTOR_VIEW_H
