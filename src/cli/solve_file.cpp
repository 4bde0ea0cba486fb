// SPDX-License-Identifier: MPL-2.0
#include "cli/solve_file.h"

#include <Eigen/DagCholesky>
#include <iostream>

#include "cli/backward_error.h"
#include "cli/html_report.h"
#include "cli/progress_bar.h"
#include "io/to_eigen.h"

namespace dagchol::cli {
namespace {

/// A larger backward error gets a warning.
constexpr double kSuspectError = 1e-10;

template <class Scalar>
class Job {
  using Sparse = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, std::int64_t>;
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

 public:
  Job(const Arguments& arguments, const SymmetricMatrix& file, const DenseMatrix& rhs)
      : m_arguments(arguments), m_hermitian(file.isHermitian), m_lower(toEigen<Scalar, std::int64_t>(file)) {
    m_b = Dense::Zero(file.size, arguments.rhs.empty() ? 1 : rhs.cols);
    if (arguments.rhs.empty()) {
      forEachEntryOfA([&](Eigen::Index row, Eigen::Index, Scalar value) { m_b(row, 0) += value; });
    } else {
      for (Eigen::Index k = 0; k < m_b.size(); ++k) m_b.data()[k] = valueAt<Scalar>(rhs.values, rhs.isComplex, k);
    }
    m_results.summary.addText("file", arguments.matrix);
    m_results.summary.addText("type",
                              !file.isComplex ? "real symmetric" : (m_hermitian ? "Hermitian" : "complex symmetric"));
    m_results.summary.addCount("rows", file.size);
    m_results.summary.addCount("lower_entries", m_lower.nonZeros());
    m_results.summary.addCount("right_hand_sides", m_b.cols());
  }

  Results run() {
    const bool onlyLlt = m_arguments.method == Method::Llt;
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) {
      if (!m_hermitian) {
        if (onlyLlt) solveWith<Eigen::DagNonHermitianLLT<Sparse>>("DagNonHermitianLLT", true);
        if (!onlyLlt) solveWith<Eigen::DagNonHermitianLDLT<Sparse>>("DagNonHermitianLDLT", true);
        return std::move(m_results);
      }
    }
    const bool mayBeDefinite = m_arguments.method == Method::Auto && !m_arguments.allowSingular &&
                               m_arguments.pivoting == Eigen::DagPivoting::Auto &&
                               (Dense(m_lower.diagonal()).real().array() > 0).all();
    const bool solved = (onlyLlt || mayBeDefinite) && solveWith<Eigen::DagLLT<Sparse>>("DagLLT", onlyLlt);
    if (!solved) solveWith<Eigen::DagLDLT<Sparse>>("DagLDLT", true);
    return std::move(m_results);
  }

 private:
  template <class Visit>
  void forEachEntryOfA(const Visit& visit) const {
    for (Eigen::Index col = 0; col < m_lower.cols(); ++col) {
      for (typename Sparse::InnerIterator entry(m_lower, col); entry; ++entry) {
        visit(entry.row(), col, entry.value());
        if (entry.row() != col)
          visit(col, entry.row(), m_hermitian ? Eigen::numext::conj(entry.value()) : entry.value());
      }
    }
  }

  /// Returns false if the factorization fails, unless it is the `lastTry`.
  template <class Solver>
  bool solveWith(const char* name, bool lastTry) {
    Solver solver;
    solver.setNumThreads(m_arguments.threads);
    solver.options().ordering = m_arguments.ordering;
    solver.options().trace = !m_arguments.trace.empty() || !m_arguments.report.empty();
    if constexpr (Solver::Traits::WithDiagonal)
      solver.setPivoting(m_arguments.pivoting).setAllowSingular(m_arguments.allowSingular);
    const Stopwatch watch;
    {
      ProgressBar bar;
      solver.options().progress = bar.callback();
      solver.compute(m_lower);
      solver.options().progress = nullptr;
    }
    if (solver.info() != Eigen::Success) {
      if (lastTry) throw std::runtime_error(m_arguments.matrix + ": " + failureOf(solver));
      return false;
    }
    const double computeSeconds = watch.seconds();
    const Dense x = solver.solve(m_b);
    const double seconds = watch.seconds();
    if (!x.allFinite()) throw std::runtime_error(m_arguments.matrix + ": the solution overflows");

    m_results.summary.addText("method", name);
    describe(solver, computeSeconds);
    m_results.summary.addNumber("solve_seconds", seconds - computeSeconds);
    const double error = backwardError(m_lower, m_hermitian, x, m_b);
    m_results.summary.addNumber("backward_error", error);
    if (error > kSuspectError)
      std::cerr << "dagchol: warning: the backward error is large: the system is inconsistent, or needs pivoting\n";
    if (m_arguments.compare) compare<Solver::Traits::WithDiagonal>(seconds);
    if (!m_arguments.output.empty()) m_results.files.emplace_back(m_arguments.output, format(x));
    if (!m_arguments.trace.empty())
      m_results.files.emplace_back(m_arguments.trace, Timeline(solver.statistics()).perfetto(m_arguments.matrix));
    if (!m_arguments.report.empty()) m_results.files.emplace_back(m_arguments.report, report(solver));
    return true;
  }

  /// The library counts columns from 0, and files from 1.
  template <class Solver>
  std::string failureOf(const Solver& solver) const {
    if (solver.failedColumn() < 0) return solver.lastErrorMessage();
    std::string cause =
        m_hermitian ? "the matrix is not positive definite; try --method ldlt" : "a pivot is zero; try --method ldlt";
    if (Solver::Traits::WithDiagonal) {
      cause = solver.statistics().pivoted ? "the matrix is singular; try --allow-singular"
                                          : "a pivot is zero; try --pivoting auto";
    }
    return "the factorization failed at column " + std::to_string(solver.failedColumn() + 1) + ": " + cause;
  }

  template <class Solver>
  void describe(const Solver& solver, double computeSeconds) {
    Summary& summary = m_results.summary;
    const Eigen::DagStatistics& statistics = solver.statistics();
    summary.addText("ordering", nameOf(statistics.ordering));
    summary.addText("kernels", statistics.kernels);
    summary.addCount("threads", statistics.threads);
    summary.addCount("factor_entries", statistics.factorNonZeros);
    summary.addNumber("flops", statistics.flops);
    summary.addCount("bytes", statistics.bytesNeeded);
    if constexpr (!Solver::Traits::WithDiagonal) {
      if (m_hermitian) summary.addInertia(solver.rows(), 0, 0);
    } else {
      if constexpr (Solver::Traits::Hermitian) {
        const Eigen::DagInertia inertia = solver.inertia();
        summary.addInertia(inertia.positive, inertia.negative, inertia.zero);
      }
      summary.addCount("rank", solver.rank());
      summary.addCount("2x2_pivots", statistics.twoByTwoPivots);
      summary.addCount("delayed_pivots", statistics.delayedPivots);
    }
    const bool positive = m_hermitian && !Solver::Traits::WithDiagonal;
    summary.addNumber(positive ? "log_determinant" : "log_abs_determinant", solver.logAbsDeterminant(), 12);
    summary.addNumber("analysis_seconds", computeSeconds - statistics.factorizationSeconds);
    summary.addNumber("factorization_seconds", statistics.factorizationSeconds);
  }

  template <bool WithDiagonal>
  void compare(double ourSeconds) {
    if (!m_hermitian)
      return m_results.summary.addText("simplicial", "not run: Eigen 3.4 has no solver for complex symmetric matrices");
    const Stopwatch watch;
    const std::conditional_t<WithDiagonal, Eigen::SimplicialLDLT<Sparse>, Eigen::SimplicialLLT<Sparse>> solver(m_lower);
    if (solver.info() != Eigen::Success) return m_results.summary.addText("simplicial", "failed");
    const Dense x = solver.solve(m_b);
    const double seconds = watch.seconds();
    m_results.summary.addNumber("simplicial_seconds", seconds);
    m_results.summary.addNumber("simplicial_backward_error", backwardError(m_lower, true, x, m_b));
    m_results.summary.addNumber("speedup", seconds / ourSeconds);
  }

  static std::string format(const Dense& x) {
    constexpr bool kComplex = Eigen::NumTraits<Scalar>::IsComplex;
    const auto* const numbers = reinterpret_cast<const double*>(x.data());
    return formatDenseMatrix({x.rows(), x.cols(), kComplex, {numbers, numbers + x.size() * (kComplex ? 2 : 1)}});
  }

  /// Factorizes twice more, on all threads and on one, so that neither timeline has page faults.
  template <class Solver>
  std::string report(Solver& solver) const {
    solver.factorize(m_lower);
    const Timeline parallel(solver.statistics());
    solver.setNumThreads(1).factorize(m_lower);
    const Timeline alone(solver.statistics());
    // This says that we know about 2x2 pivots, so that L may be read.
    if constexpr (Solver::Traits::WithDiagonal) solver.setPivoting(Eigen::DagPivoting::Threshold);
    PatternPicture matrix(m_lower.rows());
    PatternPicture factor(m_lower.rows());
    forEachEntryOfA([&](Eigen::Index row, Eigen::Index col, Scalar) { matrix.add(row, col); });
    const Sparse& lower = solver.matrixL().nestedExpression();
    for (Eigen::Index col = 0; col < lower.cols(); ++col) {
      if (Solver::Traits::WithDiagonal) factor.add(col, col);
      for (typename Sparse::InnerIterator entry(lower, col); entry; ++entry) factor.add(entry.row(), col);
    }
    return htmlReport(m_arguments.matrix, m_results.summary, matrix, factor, parallel, alone);
  }

  const Arguments& m_arguments;
  bool m_hermitian;
  Sparse m_lower;
  Dense m_b;
  Results m_results;
};

}  // namespace

Results solveFile(const Arguments& arguments) {
  const SymmetricMatrix file = readSymmetricMatrix(arguments.matrix, arguments.variable);
  for (const std::string& note : file.notes) std::cerr << "dagchol: note: " << note << "\n";
  if (file.hasRightHandSides && arguments.rhs.empty()) {
    std::cerr << "dagchol: note: the right-hand sides within the Harwell-Boeing file are not used; to solve for them, "
                 "name the file after --rhs too\n";
  }
  const DenseMatrix rhs =
      arguments.rhs.empty() ? DenseMatrix() : readDenseMatrix(arguments.rhs, file.size, arguments.rhsVariable);
  for (const std::string& note : rhs.notes) std::cerr << "dagchol: note: " << note << "\n";
  if (file.isComplex || rhs.isComplex) return Job<std::complex<double>>(arguments, file, rhs).run();
  return Job<double>(arguments, file, rhs).run();
}

}  // namespace dagchol::cli
