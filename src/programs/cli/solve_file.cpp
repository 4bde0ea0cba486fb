// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/solve_file.h"

#include <Eigen/DagCholesky>
#include <memory>

#include "programs/cli/html_report.h"
#include "programs/cli/inputs.h"
#include "programs/cli/progress_bar.h"
#include "programs/cli/rank_picture.h"
#include "programs/cli/solve_system.h"
#include "programs/cli/solver_summary.h"

namespace dagchol::cli {
namespace {

/// From so many flops for each entry of L on, --low-rank gains enough to be worth a note.
constexpr double kFlopsPerEntryForAdvice = 2000;

template <class Solver, class Work>
void withProgressBar(Solver& solver, const Work& work) {
  ProgressBar bar;
  solver.options().progress = bar.callback();
  work();
  solver.options().progress = nullptr;
}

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
    const auto owner = std::make_shared<Solver>();
    Solver& solver = *owner;
    solver.setNumThreads(m_arguments.threads);
    solver.options().runtime = m_arguments.runtime;
    solver.options().ordering = m_arguments.ordering;
    solver.options().mixedPrecision = m_arguments.mixedPrecision;
    solver.options().lowRank = m_arguments.lowRank;
    solver.options().lowRankTolerance = m_arguments.lowRankTolerance;
    solver.options().trace = !m_arguments.trace.empty() || !m_arguments.report.empty();
    if constexpr (Solver::Traits::WithDiagonal)
      solver.setPivoting(m_arguments.pivoting).setAllowSingular(m_arguments.allowSingular);
    const Stopwatch watch;
    withProgressBar(solver, [&] { solver.analyzePattern(m_system.lower); });
    if (solver.info() == Eigen::Success) {
      adviseOnLowRank(solver.statistics());
      withProgressBar(solver, [&] { solver.factorize(m_system.lower); });
    }
    if (solver.info() != Eigen::Success) {
      if (!lastTry && solver.info() == Eigen::NumericalIssue) return false;
      throw std::runtime_error(m_arguments.matrix + ": " + failureOf(solver, m_arguments));
    }
    const double computeSeconds = watch.seconds();
    describeFactor(solver, m_results.summary);
    m_results.summary.addNumber("analysis_seconds", computeSeconds - solver.statistics().factorizationSeconds);
    m_results.summary.addNumber("factorization_seconds", solver.statistics().factorizationSeconds);
    const double solveSeconds = solveSystem(solver, m_system, m_arguments, m_results);
    if (!m_results.failure.empty()) return true;

    if (m_arguments.compare) compare<Solver::Traits::WithDiagonal>(computeSeconds + solveSeconds);
    if (!m_arguments.trace.empty())
      m_results.files.emplace_back(m_arguments.trace, Timeline(solver.statistics()).perfetto(m_arguments.matrix));
    if (!m_arguments.report.empty()) m_results.files.emplace_back(m_arguments.report, report(solver));
    if (!m_arguments.saveFactor.empty()) {
      m_results.saveFactor = [owner, path = m_arguments.saveFactor](std::ostream& stream) {
        if (owner->save(stream) != Eigen::Success) throw FileError(path, "the factor cannot be saved");
      };
    }
    return true;
  }

  /// Before the factorization, which may take long or not fit.
  void adviseOnLowRank(const Eigen::DagStatistics& analysis) {
    if (std::exchange(m_hasAdvised, true)) return;
    if (m_arguments.lowRank && !analysis.lowRank)
      std::cerr << "dagchol: note: a low-rank factor promises no gain here, so the factor is a plain one\n";
    if (!m_arguments.lowRank && analysis.flops > kFlopsPerEntryForAdvice * static_cast<double>(analysis.factorNonZeros))
      std::cerr << "dagchol: note: a factor of this size may take far less time and memory with --low-rank\n";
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

  /// Factorizes twice more, on all threads and on one, so that neither timeline has page faults.
  template <class Solver>
  std::string report(Solver& solver) const {
    solver.factorize(m_system.lower);
    const Timeline parallel(solver.statistics());
    solver.setNumThreads(1).factorize(m_system.lower);
    const Timeline alone(solver.statistics());
    solver.setNumThreads(m_arguments.threads);
    PatternPicture matrix(m_system.lower.rows());
    m_system.forEachEntry([&](Eigen::Index row, Eigen::Index col, Scalar) { matrix.add(row, col); });
    const std::string factor = solver.statistics().lowRank ? rankFigure(solver.statistics()) : figureOfL(solver);
    return htmlReport(m_arguments.matrix, m_results.summary, matrix.figure("A, as given") + factor, parallel, alone);
  }

  template <class Solver>
  std::string figureOfL(Solver& solver) const {
    // This says that we know about 2x2 pivots, so that L may be read.
    if constexpr (Solver::Traits::WithDiagonal) solver.setPivoting(Eigen::DagPivoting::Threshold);
    PatternPicture factor(m_system.lower.rows());
    const Sparse& lower = solver.matrixL().nestedExpression();
    for (Eigen::Index col = 0; col < lower.cols(); ++col) {
      if (Solver::Traits::WithDiagonal) factor.add(col, col);
      for (typename Sparse::InnerIterator entry(lower, col); entry; ++entry) factor.add(entry.row(), col);
    }
    if constexpr (Solver::Traits::WithDiagonal) solver.setPivoting(m_arguments.pivoting);
    return factor.figure("L, in the order of elimination");
  }

  const Arguments& m_arguments;
  LinearSystem<Scalar> m_system;
  Results m_results;
  bool m_hasAdvised = false;
};

}  // namespace

Results solveFile(const Arguments& arguments) {
  const SymmetricMatrix file = readMatrix(arguments);
  const DenseMatrix rhs = readRightHandSides(arguments, file.size);
  if (file.isComplex || rhs.isComplex) return Job<std::complex<double>>(arguments, file, rhs).run();
  return Job<double>(arguments, file, rhs).run();
}

}  // namespace dagchol::cli
