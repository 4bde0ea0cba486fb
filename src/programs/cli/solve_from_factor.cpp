// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "programs/cli/inputs.h"
#include "programs/cli/solve_system.h"

namespace dagchol::cli {
namespace {

/// What the first bytes of a saved solver say that it is.
struct StoredKind {
  bool isComplex;
  bool hasDiagonal;
  bool isHermitian;
  bool isFactorized;
};

class SavedFactorJob {
 public:
  explicit SavedFactorJob(const Arguments& arguments)
      : m_arguments(arguments), m_stream(arguments.loadFactor, std::ios::binary) {
    if (!m_stream) refuse(std::string("cannot open: ") + std::strerror(errno));
    if (m_stream.tellg() != 0) refuse("a factor must be in a regular file");
  }

  Results run() {
    using Real = LinearSystem<double>::Sparse;
    using Complex = LinearSystem<std::complex<double>>::Sparse;
    const StoredKind kind = peekKind();
    if (!kind.isComplex)
      return kind.hasDiagonal ? solveAs<Eigen::DagLDLT<Real>>(kind) : solveAs<Eigen::DagLLT<Real>>(kind);
    if (kind.isHermitian)
      return kind.hasDiagonal ? solveAs<Eigen::DagLDLT<Complex>>(kind) : solveAs<Eigen::DagLLT<Complex>>(kind);
    return kind.hasDiagonal ? solveAs<Eigen::DagNonHermitianLDLT<Complex>>(kind)
                            : solveAs<Eigen::DagNonHermitianLLT<Complex>>(kind);
  }

 private:
  /// Nothing is checked here: whatever class this suggests, its `load` names the fault of a bad file.
  StoredKind peekKind() {
    constexpr std::size_t kKindAt = 16;
    constexpr char kFirstComplexScalar = 2;
    std::array<char, kKindAt + 4> start{};
    m_stream.read(start.data(), start.size());
    m_stream.clear();
    m_stream.seekg(0);
    return {start[kKindAt] >= kFirstComplexScalar, start[kKindAt + 1] != 0, start[kKindAt + 2] != 0,
            start[kKindAt + 3] != 0};
  }

  template <class Solver>
  Results solveAs(const StoredKind& kind) {
    Solver solver;
    const Stopwatch watch;
    solver.load(m_stream);
    if (solver.info() != Eigen::Success) refuse(solver.lastErrorMessage());
    if (!kind.isFactorized) refuse("the file holds only an analysis, and no factor");
    const double seconds = watch.seconds();
    solver.setNumThreads(m_arguments.threads).options().runtime = m_arguments.runtime;
    m_results.summary.addText("file", m_arguments.loadFactor);
    m_results.summary.addCount("rows", solver.rows());
    describeFactor(solver, m_results.summary);
    m_results.summary.addNumber("load_seconds", seconds);

    const bool hasMatrix = !m_arguments.matrix.empty();
    const SymmetricMatrix file = hasMatrix ? readMatrix(m_arguments) : SymmetricMatrix();
    if (hasMatrix && file.size != solver.rows()) {
      refuse("the factor has " + std::to_string(solver.rows()) + " rows, but the matrix has " +
             std::to_string(file.size));
    }
    const DenseMatrix rhs = readRightHandSides(m_arguments, solver.rows());
    if ((file.isComplex || rhs.isComplex) && !Eigen::NumTraits<typename Solver::Scalar>::IsComplex) {
      refuse("the factor is real, but the system is complex; save the factor together with a complex --rhs");
    }
    if (hasMatrix) {
      solveSystem(solver, LinearSystem<typename Solver::Scalar>(file, rhs), m_arguments, m_results);
    } else {
      solveWithoutMatrix(solver, rhs);
    }
    return std::move(m_results);
  }

  /// The solver measures the backward error against its own copy of A, but on a singular matrix that proves nothing.
  template <class Solver>
  void solveWithoutMatrix(const Solver& solver, const DenseMatrix& rhs) {
    if (isNumericallySingular(solver)) {
      refuse("the matrix is numerically singular, or nearly so; give its file too, so that the result can be checked");
    }
    using Dense = typename Solver::DenseMatrixType;
    const Dense b = toEigen<typename Solver::Scalar>(rhs);
    Eigen::DagSolveReport report;
    const Stopwatch watch;
    const Dense x = solver.solveWithReport(b, report);
    if (!x.allFinite()) refuse("the solution overflows");
    m_results.summary.addNumber("solve_seconds", watch.seconds());
    m_results.summary.addNumber("backward_error", report.backwardError);
    if (report.backwardError > kMostUnexplained) {
      m_results.failure = m_arguments.loadFactor + ": the result is no solution: its backward error is large";
      return;
    }
    if (report.backwardError > kSuspectError) warn("the backward error is large");
    if (!m_arguments.output.empty()) m_results.files.emplace_back(m_arguments.output, formatSolution(x));
  }

  [[noreturn]] void refuse(const std::string& cause) const { throw FileError(m_arguments.loadFactor, cause); }

  const Arguments& m_arguments;
  std::ifstream m_stream;
  Results m_results;
};

}  // namespace

Results solveFromFactor(const Arguments& arguments) { return SavedFactorJob(arguments).run(); }

}  // namespace dagchol::cli
