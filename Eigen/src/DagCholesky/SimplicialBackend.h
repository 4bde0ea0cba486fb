// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H
#define EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H

#include <algorithm>
#include <cstdio>
#include <vector>

#include "MatrixView.h"

namespace Eigen {
namespace internal {

/** Puts Eigen's simplicial code behind a solver class, for the scalars that the engine is not compiled for. */
template <class Traits>
class DagSimplicialBackend {
 public:
  using Scalar = typename Traits::Scalar;
  using RealScalar = typename NumTraits<Scalar>::Real;
  using StorageIndex = typename Traits::StorageIndex;
  using CholMatrixType = typename Traits::CholMatrixType;
  using Settings = dagchol::Settings;
  using Answer = const dagchol::Failure*;

  explicit DagSimplicialBackend(bool withDiagonal) : m_withDiagonal(withDiagonal) {}
  std::unique_ptr<DagSimplicialBackend> clone(const Settings& /*settings*/) const {
    return std::make_unique<DagSimplicialBackend>(*this);
  }

  const dagchol::Report& report() const { return m_report; }
  const std::int32_t* order() const { return m_order.data(); }
  const DagStatistics& statistics() const { return m_statistics; }
  Answer finalOrder(const std::int32_t*& /*order*/, std::int64_t& /*stamp*/, const Settings& /*settings*/) const {
    return nullptr;
  }

  template <class MatrixType>
  dagchol::Status setPattern(const MatrixType& matrix, bool /*reuseOrdering*/, const Settings& settings) {
    m_analysed = false;
    m_permutation.setIdentity(matrix.rows());
    return dagchol::checkPattern(dag_view(matrix, Traits::UpLo), m_report, settings);
  }

  dagchol::Status analyze(dagchol::UnknownList order, dagchol::UnknownList schur, const Settings& /*settings*/) {
    const Index size = m_permutation.size();
    if (schur.data != nullptr)
      return fail(dagchol::Status::InvalidInput, "Schur variables need float, double or their complex types");
    std::vector<std::int64_t> sorted(order.data, order.data + order.size);
    std::sort(sorted.begin(), sorted.end());
    if (!std::equal(sorted.begin(), sorted.end(), m_permutation.indices().data(),
                    m_permutation.indices().data() + size)) {
      return fail(dagchol::Status::InvalidInput, "the permutation is not one of the matrix's unknowns");
    }
    m_order.assign(order.data, order.data + order.size);
    for (Index k = 0; k < size; ++k) m_permutation.indices()[order.data[k]] = static_cast<StorageIndex>(k);
    ++m_report.orderStamp;
    m_statistics = {};
    m_statistics.ordering = DagOrderingMethod::Given;
    m_statistics.kernels = "Eigen";
    m_analysed = true;
    return dagchol::Status::Success;
  }

  /** Eigen's symbolic phase is cheap, and repeating it makes any pattern safe. */
  template <class MatrixType>
  dagchol::Status factorize(const MatrixType& matrix, const RealScalar& offset, const RealScalar& scale,
                            bool /*onlyChanged*/, const Settings& settings) {
    if (!m_analysed)
      return fail(dagchol::Status::InvalidInput, "factorize() needs a successful analyzePattern() or compute() first");
    const Index size = m_permutation.size();
    if (matrix.rows() != size ||
        dagchol::checkPattern(dag_view(matrix, Traits::UpLo), m_report, settings) != dagchol::Status::Success) {
      return dagchol::Status::PatternChanged;
    }
    if (settings.options.checkSymmetry && !isSymmetric(matrix, std::is_floating_point<RealScalar>()))
      return dagchol::Status::InvalidInput;
    CholMatrixType permuted(size, size);
    permuted.template selfadjointView<Upper>() =
        matrix.template selfadjointView<Traits::UpLo>().twistedBy(m_permutation);
    if (Simplicial().run(permuted, offset, scale, m_withDiagonal, m_lower, m_pivots) && firstBadPivot() == size) {
      m_statistics.factorNonZeros = m_lower.nonZeros() + (m_withDiagonal ? size : 0);
      return dagchol::Status::Success;
    }
    // Eigen does not say where it stopped, but D shows it.
    if (!m_withDiagonal) Simplicial().run(permuted, offset, scale, true, m_lower, m_pivots);
    m_report.failedColumn = m_order[(std::min)(firstBadPivot(), size - 1)];
    return fail(dagchol::Status::NumericalIssue, m_withDiagonal ? "a pivot is zero or not finite"
                                                                : "the matrix is not positive definite, or not finite");
  }

  Answer solve(dagchol::Sweeps sweeps, dagchol::Columns<const Scalar> b, dagchol::Columns<Scalar> x,
               const Settings& /*settings*/) const {
    for (Index r = 0; r < b.count; ++r) {
      Vector work = Map<const Vector>(b.column(r), m_permutation.size());
      m_withDiagonal ? substitute<UnitLower, UnitUpper>(sweeps, work) : substitute<Lower, Upper>(sweeps, work);
      Map<Vector>(x.column(r), work.size()) = work;
    }
    return nullptr;
  }

  template <class Sparse>
  Answer solveSparse(const Sparse& b, Index first, dagchol::Columns<Scalar> x, const Settings& settings) const {
    for (Index r = 0; r < x.count; ++r) Map<Vector>(x.column(r), b.rows()) = b.col(first + r);
    return solve(dagchol::Sweeps::Both, {x.data, x.stride, x.count}, x, settings);
  }

  Answer pivots(dagchol::PivotUse /*use*/, dagchol::PivotArrays<Scalar>& arrays, const Settings& /*settings*/) const {
    Map<Vector>(arrays.diagonal, m_pivots.size()) = m_pivots;
    return nullptr;
  }

  Answer lowerFactor(Index /*size*/, CholMatrixType& factor, std::int64_t& /*stamp*/,
                     const Settings& /*settings*/) const {
    factor = m_lower;
    return nullptr;
  }

 private:
  static_assert(Traits::Hermitian || !NumTraits<Scalar>::IsComplex,
                "the non-Hermitian solvers need std::complex<float> or std::complex<double>");
  using Vector = Matrix<Scalar, Dynamic, 1>;

  /** Hands over L and its pivots, after a failure too. */
  struct Simplicial : SimplicialCholesky<CholMatrixType, Upper, NaturalOrdering<StorageIndex>> {
    bool run(const CholMatrixType& matrix, const RealScalar& offset, const RealScalar& scale, bool withDiagonal,
             CholMatrixType& lower, Vector& pivots) {
      this->setMode(withDiagonal ? SimplicialCholeskyLDLT : SimplicialCholeskyLLT)
          .setShift(offset, scale)
          .compute(matrix);
      lower.swap(this->m_matrix);
      pivots.swap(this->m_diag);
      if (!withDiagonal && this->info() == Success) pivots = lower.diagonal();
      return this->info() == Success;
    }
  };

  template <int LowerMode, int UpperMode>
  void substitute(dagchol::Sweeps sweeps, Vector& work) const {
    if (sweeps != dagchol::Sweeps::Backward) {
      work = m_permutation * work;
      m_lower.template triangularView<LowerMode>().solveInPlace(work);
    }
    if (sweeps == dagchol::Sweeps::Forward) return;
    if (m_withDiagonal) work.array() /= m_pivots.array();
    m_lower.adjoint().template triangularView<UpperMode>().solveInPlace(work);
    work = m_permutation.inverse() * work;
  }

  /** These leave a message if they return false. */
  template <class MatrixType>
  bool isSymmetric(const MatrixType& matrix, std::true_type /*isFloatingPoint*/) {
    const int other = int(Traits::UpLo) == int(Lower) ? StrictlyUpper : StrictlyLower;
    if (CholMatrixType(matrix.template triangularView<other>()).nonZeros() == 0) return true;
    const CholMatrixType& whole = matrix;
    const CholMatrixType difference = whole - CholMatrixType(whole.adjoint());
    const Vector diagonal = whole.diagonal();
    const RealScalar rounding = 256 * NumTraits<RealScalar>::epsilon();
    for (Index col = 0; col < whole.cols(); ++col) {
      for (typename CholMatrixType::InnerIterator entry(difference, col); entry; ++entry) {
        const Index row = entry.row();
        const RealScalar size = std::sqrt(std::abs(diagonal[row] * diagonal[col])) + std::abs(whole.coeff(row, col));
        if (!(std::abs(entry.value()) > rounding * size)) continue;
        std::snprintf(m_report.message, sizeof m_report.message,
                      "the matrix is not symmetric: the entry (%td, %td) differs from its mirror image",
                      static_cast<std::ptrdiff_t>(row), static_cast<std::ptrdiff_t>(col));
        return false;
      }
    }
    return true;
  }
  template <class MatrixType>
  bool isSymmetric(const MatrixType& /*matrix*/, std::false_type /*isFloatingPoint*/) {
    fail(dagchol::Status::InvalidInput, "checkSymmetry needs a floating-point scalar");
    return false;
  }

  /** Uses only comparisons, which every scalar type has. */
  Index firstBadPivot() const {
    for (Index k = 0; k < m_pivots.size(); ++k) {
      const RealScalar pivot = numext::real(m_pivots[k]);
      const RealScalar zeroIfFinite = pivot * RealScalar(0);
      if (!(zeroIfFinite == RealScalar(0)) || !(pivot > RealScalar(0) || (m_withDiagonal && pivot < RealScalar(0))))
        return k;
    }
    return m_pivots.size();
  }

  dagchol::Status fail(dagchol::Status status, const char* message) {
    std::snprintf(m_report.message, sizeof m_report.message, "%s", message);
    return status;
  }

  bool m_withDiagonal;
  CholMatrixType m_lower;
  Vector m_pivots;
  PermutationMatrix<Dynamic, Dynamic, StorageIndex> m_permutation;
  std::vector<std::int32_t> m_order;
  dagchol::Report m_report;
  DagStatistics m_statistics;
  bool m_analysed = false;
};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H
