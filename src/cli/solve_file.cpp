// SPDX-License-Identifier: MPL-2.0
#include "cli/solve_file.h"

#include <Eigen/DagCholesky>
#include <iostream>

#include "cli/html_report.h"
#include "cli/progress_bar.h"
#include "cli/solution_check.h"
#include "cli/solver_summary.h"

namespace dagchol::cli {
namespace {

/// A larger backward error puts the result in doubt.
constexpr double kSuspectError = 1e-10;
/// A larger one is no rounding error, whatever the other rows do.
constexpr double kHopelessError = 1e-3;
/// In doubt, x counts as a solution if it leaves no more than this share of b unexplained.
constexpr double kMostUnexplained = 1e-6;

void warn(const std::string& warning) { std::cerr << "dagchol: warning: " << warning << "\n"; }

template <class Scalar>
class Job {
  using Sparse = typename LinearSystem<Scalar>::Sparse;
  using Dense = typename LinearSystem<Scalar>::Dense;

 public:
  Job(const Arguments& arguments, const SymmetricMatrix& file, const DenseMatrix& rhs)
      : m_arguments(arguments), m_system(file, rhs) {
    m_results.summary.addText("file", arguments.matrix);
    m_results.summary.addText(
        "type", !file.isComplex ? "real symmetric" : (file.isHermitian ? "Hermitian" : "complex symmetric"));
    m_results.summary.addCount("rows", file.size);
    m_results.summary.addCount("lower_entries", m_system.lower.nonZeros());
    m_results.summary.addCount("right_hand_sides", m_system.b.cols());
  }

  Results run() {
    const bool onlyLlt = m_arguments.method == Method::Llt;
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) {
      if (!m_system.isHermitian) {
        if (onlyLlt) factorizeAndSolve<Eigen::DagNonHermitianLLT<Sparse>>(true);
        if (!onlyLlt) factorizeAndSolve<Eigen::DagNonHermitianLDLT<Sparse>>(true);
        return std::move(m_results);
      }
    }
    const bool mayBeDefinite = m_arguments.method == Method::Auto && !m_arguments.allowSingular &&
                               m_arguments.pivoting == Eigen::DagPivoting::Auto &&
                               (Dense(m_system.lower.diagonal()).real().array() > 0).all();
    const bool solved = (onlyLlt || mayBeDefinite) && factorizeAndSolve<Eigen::DagLLT<Sparse>>(onlyLlt);
    if (!solved) factorizeAndSolve<Eigen::DagLDLT<Sparse>>(true);
    return std::move(m_results);
  }

 private:
  /// Returns false if a pivot fails, unless it is the `lastTry`.
  template <class Solver>
  bool factorizeAndSolve(bool lastTry) {
    Solver solver;
    solver.setNumThreads(m_arguments.threads);
    solver.options().runtime = m_arguments.runtime;
    solver.options().ordering = m_arguments.ordering;
    solver.options().trace = !m_arguments.trace.empty() || !m_arguments.report.empty();
    if constexpr (Solver::Traits::WithDiagonal)
      solver.setPivoting(m_arguments.pivoting).setAllowSingular(m_arguments.allowSingular);
    const Stopwatch watch;
    {
      ProgressBar bar;
      solver.options().progress = bar.callback();
      solver.compute(m_system.lower);
      solver.options().progress = nullptr;
    }
    if (solver.info() != Eigen::Success) {
      if (!lastTry && solver.info() == Eigen::NumericalIssue) return false;
      throw std::runtime_error(m_arguments.matrix + ": " + failureOf(solver, m_arguments));
    }
    const double computeSeconds = watch.seconds();
    describeFactor(solver, m_results.summary);
    m_results.summary.addNumber("analysis_seconds", computeSeconds - solver.statistics().factorizationSeconds);
    m_results.summary.addNumber("factorization_seconds", solver.statistics().factorizationSeconds);
    const double solveSeconds = solve(solver);
    if (!m_results.failure.empty()) return true;

    if (m_arguments.compare) compare<Solver::Traits::WithDiagonal>(computeSeconds + solveSeconds);
    if (!m_arguments.trace.empty())
      m_results.files.emplace_back(m_arguments.trace, Timeline(solver.statistics()).perfetto(m_arguments.matrix));
    if (!m_arguments.report.empty()) m_results.files.emplace_back(m_arguments.report, report(solver));
    return true;
  }

  /// Returns the seconds that the solver took.
  template <class Solver>
  double solve(const Solver& solver) {
    const Stopwatch watch;
    const Dense x = solver.solve(m_system.b);
    const double seconds = watch.seconds();
    if (!x.allFinite()) throw std::runtime_error(m_arguments.matrix + ": the solution overflows");
    m_results.summary.addNumber("solve_seconds", seconds);
    judge(x);
    if (m_results.failure.empty() && !m_arguments.output.empty())
      m_results.files.emplace_back(m_arguments.output, format(x));
    return seconds;
  }

  void judge(const Dense& x) {
    const double error = rowWiseError(m_system, x);
    m_results.summary.addNumber("backward_error", error);
    if (error <= kSuspectError) return;
    // Sums of rows may be nothing but rounding errors, and so have any backward error.
    if ((error > kHopelessError && !m_system.sumsRows) || unexplainedShare(m_system, x) > kMostUnexplained) {
      m_results.failure =
          m_arguments.matrix + ": the result is no solution: the system is inconsistent, or needs pivoting";
    } else {
      warn("the backward error is large, though the residual is small beside the right-hand side");
    }
  }

  template <bool WithDiagonal>
  void compare(double ourSeconds) {
    if (!m_system.isHermitian)
      return m_results.summary.addText("simplicial", "not run: Eigen 3.4 has no solver for complex symmetric matrices");
    const Stopwatch watch;
    const std::conditional_t<WithDiagonal, Eigen::SimplicialLDLT<Sparse>, Eigen::SimplicialLLT<Sparse>> solver(
        m_system.lower);
    if (solver.info() != Eigen::Success) return m_results.summary.addText("simplicial", "failed");
    const Dense x = solver.solve(m_system.b);
    const double seconds = watch.seconds();
    m_results.summary.addNumber("simplicial_seconds", seconds);
    m_results.summary.addNumber("simplicial_backward_error", rowWiseError(m_system, x));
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
    solver.factorize(m_system.lower);
    const Timeline parallel(solver.statistics());
    solver.setNumThreads(1).factorize(m_system.lower);
    const Timeline alone(solver.statistics());
    // This says that we know about 2x2 pivots, so that L may be read.
    if constexpr (Solver::Traits::WithDiagonal) solver.setPivoting(Eigen::DagPivoting::Threshold);
    PatternPicture matrix(m_system.lower.rows());
    PatternPicture factor(m_system.lower.rows());
    m_system.forEachEntry([&](Eigen::Index row, Eigen::Index col, Scalar) { matrix.add(row, col); });
    const Sparse& lower = solver.matrixL().nestedExpression();
    for (Eigen::Index col = 0; col < lower.cols(); ++col) {
      if (Solver::Traits::WithDiagonal) factor.add(col, col);
      for (typename Sparse::InnerIterator entry(lower, col); entry; ++entry) factor.add(entry.row(), col);
    }
    return htmlReport(m_arguments.matrix, m_results.summary, matrix, factor, parallel, alone);
  }

  const Arguments& m_arguments;
  LinearSystem<Scalar> m_system;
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
