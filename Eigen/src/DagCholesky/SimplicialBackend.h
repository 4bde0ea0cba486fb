// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H
#define EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cstdio>
#include <vector>

#include "MatrixView.h"

namespace Eigen::internal {

/** Puts Eigen's simplicial code behind a solver class, for the scalars that the engine is not compiled for. */
template <class Traits>
class DagSimplicialBackend {
 public:
  using Scalar = typename Traits::Scalar;
  using RealScalar = typename NumTraits<Scalar>::Real;
  using StorageIndex = typename Traits::StorageIndex;
  using CholMatrixType = typename Traits::CholMatrixType;

  const dagchol::Report& report() const { return m_report; }
  const std::int32_t* order() const { return m_order.data(); }

  template <class MatrixType>
  dagchol::Status setPattern(const MatrixType& matrix) {
    m_analysed = false;
    m_permutation.setIdentity(matrix.rows());
    return dagchol::checkPattern(dag_view(matrix, Traits::UpLo), m_report);
  }

  dagchol::Status analyze(dagchol::UnknownList order, dagchol::UnknownList schur,
                          const dagchol::Settings& /*settings*/) {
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
    ++m_report.structureVersion;
    m_report.statistics = {};
    m_report.statistics.ordering = DagOrderingMethod::Given;
    m_report.statistics.kernels = "Eigen";
    m_analysed = true;
    return dagchol::Status::Success;
  }

  /** Eigen's symbolic phase is cheap, and repeating it makes any pattern safe. */
  template <class MatrixType>
  dagchol::Status factorize(const MatrixType& matrix, const RealScalar& offset, const RealScalar& scale,
                            bool /*onlyChanged*/, const dagchol::Settings& /*settings*/) {
    if (!m_analysed)
      return fail(dagchol::Status::InvalidInput, "factorize() needs a successful analyzePattern() or compute() first");
    const Index size = m_permutation.size();
    if (matrix.rows() != size ||
        dagchol::checkPattern(dag_view(matrix, Traits::UpLo), m_report) != dagchol::Status::Success) {
      return dagchol::Status::PatternChanged;
    }
    CholMatrixType permuted(size, size);
    permuted.template selfadjointView<Upper>() =
        matrix.template selfadjointView<Traits::UpLo>().twistedBy(m_permutation);
    m_solver.setShift(offset, scale).compute(permuted);
    if (m_solver.info() == Success && firstBadPivot(pivots()) == size) {
      m_report.statistics.factorNonZeros =
          m_solver.matrixL().nestedExpression().nonZeros() + (Traits::WithDiagonal ? size : 0);
      return dagchol::Status::Success;
    }
    // Eigen does not say where it stopped, but D shows it.
    LDLT diagnosis;
    diagnosis.setShift(offset, scale).compute(permuted);
    const Index position = firstBadPivot(diagnosis.partialD());
    m_report.failedColumn = m_order[(std::min)(position, size - 1)];
    return fail(dagchol::Status::NumericalIssue, Traits::WithDiagonal
                                                     ? "a pivot is zero or not finite"
                                                     : "the matrix is not positive definite, or not finite");
  }

  void solve(dagchol::Sweeps sweeps, dagchol::Columns<const Scalar> b, dagchol::Columns<Scalar> x,
             const dagchol::Settings& /*settings*/) const {
    const Index size = m_permutation.size();
    Vector work(size);
    for (Index r = 0; r < b.count; ++r) {
      const Map<const Vector> right(b.column(r), size);
      if (sweeps == dagchol::Sweeps::Backward) {
        work = right;
      } else {
        work = m_permutation * right;
        m_solver.matrixL().solveInPlace(work);
      }
      if (sweeps != dagchol::Sweeps::Forward) {
        if constexpr (Traits::WithDiagonal) work.array() /= m_solver.vectorD().array();
        m_solver.matrixU().solveInPlace(work);
        work = m_permutation.inverse() * work;
      }
      Map<Vector>(x.column(r), size) = work;
    }
  }

  void diagonal(Scalar* diagonal, Scalar* subdiagonal, const dagchol::Settings& /*settings*/) const {
    Map<Vector>(diagonal, m_permutation.size()) = pivots();
    Map<Vector>(subdiagonal, m_permutation.size()).setZero();
  }

  void exportFactor(Index /*size*/, bool /*newPattern*/, CholMatrixType& factor) const {
    factor = m_solver.matrixL().nestedExpression();
  }

 private:
  static_assert(Traits::Hermitian || !NumTraits<Scalar>::IsComplex,
                "the non-Hermitian solvers need std::complex<float> or std::complex<double>");
  using Vector = Matrix<Scalar, Dynamic, 1>;

  /** Gives access to D after a failure too. */
  struct LDLT : SimplicialLDLT<CholMatrixType, Upper, NaturalOrdering<StorageIndex>> {
    const Vector& partialD() const { return this->m_diag; }
  };

  Vector pivots() const {
    if constexpr (Traits::WithDiagonal) {
      return m_solver.vectorD();
    } else {
      return m_solver.matrixL().nestedExpression().diagonal();
    }
  }

  /** Uses only comparisons, which every scalar type has. */
  static Index firstBadPivot(const Vector& pivots) {
    for (Index k = 0; k < pivots.size(); ++k) {
      const RealScalar pivot = numext::real(pivots[k]);
      const RealScalar zeroIfFinite = pivot * RealScalar(0);
      if (!(zeroIfFinite == RealScalar(0)) ||
          !(pivot > RealScalar(0) || (Traits::WithDiagonal && pivot < RealScalar(0))))
        return k;
    }
    return pivots.size();
  }

  dagchol::Status fail(dagchol::Status status, const char* message) {
    std::snprintf(m_report.message, sizeof m_report.message, "%s", message);
    return status;
  }

  std::conditional_t<Traits::WithDiagonal, LDLT, SimplicialLLT<CholMatrixType, Upper, NaturalOrdering<StorageIndex>>>
      m_solver;
  PermutationMatrix<Dynamic, Dynamic, StorageIndex> m_permutation;
  std::vector<std::int32_t> m_order;
  dagchol::Report m_report;
  bool m_analysed = false;
};

}  // namespace Eigen::internal

#endif  // EIGEN_DAGCHOLESKY_SIMPLICIAL_BACKEND_H
