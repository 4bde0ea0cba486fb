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
  std::int64_t patternVersion = -1;
  /** Solves with the engine's own L, in place. It is empty if that is not the one that `matrix` shows. */
  std::function<bool(dagchol::Sweeps, dagchol::Columns<Scalar>)> solve;
  /** Views that exist, and whether one that is gone may have left a reference to `matrix` behind. */
  std::atomic<int> views{0};
  std::atomic<bool> referenced{false};

  /** If so, every factorization must refresh it. */
  bool isWatched() const { return views > 0 || referenced; }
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
    // A view that has not solved may have been turned into an expression, or into its base class.
    if (!m_accountedFor) m_exported->referenced = true;
    --m_exported->views;
  }
  /** \endcond */

  /** The matrix behind the view. From now on the solver refreshes it in every factorization. */
  decltype(auto) nestedExpression() const {
    if (m_exported) m_exported->referenced = true;
    return View::nestedExpression();
  }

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
