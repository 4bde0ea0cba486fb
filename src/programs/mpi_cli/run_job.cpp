// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholeskyMPI>
#include <iomanip>
#include <iostream>
#include <optional>
#include <sstream>

#include "programs/cli/solution_check.h"
#include "programs/io/output_file.h"
#include "programs/mpi_cli/job.h"
#include "support/stopwatch.h"

namespace dagchol::mpi_cli {
namespace {

/// Runs `work` on rank 0. If that throws, so does every rank.
template <class Work>
void onFirstRank(const Work& work) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  std::exception_ptr error;
  try {
    if (rank == 0) work();
  } catch (...) {
    error = std::current_exception();
  }
  int failed = error ? 1 : 0;
  MPI_Bcast(&failed, 1, MPI_INT, 0, MPI_COMM_WORLD);
  if (error) std::rethrow_exception(error);
  if (failed != 0) throw std::runtime_error("rank 0 has failed");
}

template <class Scalar>
class JobRun {
  using System = cli::LinearSystem<Scalar>;
  using Sparse = typename System::Sparse;
  using Dense = typename System::Dense;

 public:
  /// The files' contents are on rank 0, and are freed. The other ranks have a matrix with no entries.
  JobRun(const Job& job, std::int64_t size, cli::SymmetricMatrix& file, cli::DenseMatrix& rhs)
      : m_job(job), m_empty(size, size) {
    onFirstRank([&] { m_system.emplace(std::exchange(file, {}), std::exchange(rhs, {})); });
  }

  void solve() {
    if (m_job.method != "ldlt" && solveWith<Eigen::DagDistributedLLT<Sparse>>("DagDistributedLLT")) return;
    if (m_job.method != "llt" && solveWith<Eigen::DagDistributedLDLT<Sparse>>("DagDistributedLDLT")) return;
    throw std::runtime_error(m_failure);
  }

 private:
  template <class Solver>
  bool solveWith(const char* name) {
    Solver solver(MPI_COMM_WORLD);
    solver.setNumThreads(m_job.threads).compute(m_system ? m_system->lower : m_empty);
    const Stopwatch watch;
    const Dense x = solver.solve(m_system ? m_system->b : Dense());
    const double solveSeconds = watch.seconds();
    m_failure = solver.lastErrorMessage();
    if (solver.failedColumn() >= 0) m_failure += " (columns count from 0 here, and from 1 in the file)";
    if (solver.info() != Eigen::Success) return false;

    const Eigen::DagStatistics& statistics = solver.statistics();
    std::int64_t mostBytes = 0;
    int ranks = 0;
    MPI_Reduce(&statistics.bytesNeeded, &mostBytes, 1, MPI_INT64_T, MPI_MAX, 0, MPI_COMM_WORLD);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    onFirstRank([&] {
      std::ostringstream text;
      const auto line = [&](const char* label) -> std::ostream& { return text << std::left << std::setw(24) << label; };
      const double error = cli::rowWiseError(*m_system, x);
      line("solver") << name << "\n";
      line("ranks") << ranks << "\n";
      line("workers on rank 0") << statistics.threads << "\n";
      line("order") << solver.rows() << "\n";
      line("entries of L") << statistics.factorNonZeros << "\n";
      line("bytes on largest rank") << mostBytes << "\n" << std::setprecision(3);
      line("flops") << statistics.flops << "\n";
      line("analysis seconds") << statistics.analysisSeconds << "\n";
      line("factorization seconds") << statistics.factorizationSeconds << "\n";
      line("solve seconds") << solveSeconds << "\n";
      line("inertia") << solver.inertia().positive << " positive, " << solver.inertia().negative << " negative\n";
      line("row-wise error") << error << "\n" << std::setprecision(15);
      line("log abs determinant") << solver.logAbsDeterminant() << "\n";
      (m_job.output == "-" ? std::cerr : std::cout) << text.str() << std::flush;
      if (statistics.doubtfulPivots > 0)
        std::cerr << "dagchol-mpi: warning: the matrix is numerically singular, or nearly so\n";
      deliver(x, error, statistics.doubtfulPivots > 0);
    });
    return true;
  }

  void deliver(const Dense& x, double error, bool inDoubt) const {
    constexpr double kWorstError = 1e-3;
    constexpr double kMostUnexplained = 1e-6;
    // On a singular matrix any x that is large enough has a small backward error.
    if (!(error < kWorstError) || (inDoubt && !(cli::unexplainedShare(*m_system, x) <= kMostUnexplained)))
      throw std::runtime_error("the result does not solve the system: the matrix is singular, or nearly so");
    if (m_job.output.empty()) return;
    constexpr bool isComplex = Eigen::NumTraits<Scalar>::IsComplex;
    const auto* const numbers = reinterpret_cast<const double*>(x.data());
    const cli::DenseMatrix solution{x.rows(), x.cols(), isComplex, {numbers, numbers + x.size() * (isComplex ? 2 : 1)}};
    cli::writeWholeFile(m_job.output, cli::formatDenseMatrix(solution));
  }

  const Job& m_job;
  std::optional<System> m_system;
  Sparse m_empty;
  std::string m_failure;
};

}  // namespace

void runJob(const Job& job) {
  cli::SymmetricMatrix file;
  cli::DenseMatrix rhs;
  onFirstRank([&] {
    if (!job.output.empty()) cli::checkWritable(job.output);
    file = cli::readSymmetricMatrix(job.matrix);
    for (const std::string& note : file.notes) std::cerr << "dagchol-mpi: note: " << note << "\n";
    if (!file.isHermitian) throw std::runtime_error("the matrix is complex symmetric, which only dagchol solves");
    if (!job.rhs.empty()) rhs = cli::readDenseMatrix(job.rhs, file.size);
  });
  std::int64_t shape[] = {file.size, file.isComplex || rhs.isComplex};
  MPI_Bcast(shape, 2, MPI_INT64_T, 0, MPI_COMM_WORLD);
  if (shape[1] != 0) return JobRun<std::complex<double>>(job, shape[0], file, rhs).solve();
  JobRun<double>(job, shape[0], file, rhs).solve();
}

}  // namespace dagchol::mpi_cli
