// SPDX-License-Identifier: MPL-2.0
// Written against release 0.2.0, and never edited: the optional libraries, where they are installed.
#pragma once

#ifdef HAS_MPI
#include <Eigen/DagCholeskyMPI>
#endif

#include "../0.1.0/support.h"

namespace released {

inline void runtimes() {
  const Matrix A = grid(70, 70);
  LLT solver(A);
  const Vector x = solver.solve(ramp(4900));
  CHECK(solver.options().runtime == Eigen::DagRuntime::Tbb && Eigen::DagRuntime::StarPU != Eigen::DagRuntime::Tbb);
  solver.options().runtime = Eigen::DagRuntime::OpenMP;
#ifdef HAS_OpenMP
  CHECK(Vector(solver.compute(A).solve(ramp(4900))) == x);
#else
  CHECK(solver.compute(A).info() == Eigen::InvalidInput && x.allFinite());
#endif
}

inline void severalRanks() {
#ifdef HAS_MPI
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
  {
    const Matrix A = grid(9, 8);
    Eigen::DagDistributedLLT<Matrix> llt(MPI_COMM_WORLD);
    llt.setNumThreads(1).options().blockSize = 16;
    CHECK(solves(llt.compute(A), A) && llt.rows() == 72 && llt.cols() == 72 && llt.statistics().factorNonZeros > 0);
    CHECK(near(llt.logDeterminant(), gridEigenvalues(9, 8).array().log().sum()));
    llt.factorize(-A);
    CHECK(llt.info() == Eigen::NumericalIssue && llt.failedColumn() >= 0 && !llt.lastErrorMessage().empty());

    Eigen::DagDistributedLDLT<Matrix, Eigen::Upper> ldlt;
    ldlt.analyzePattern(A);
    ldlt.factorize(-A);
    Eigen::DagSolveReport report;
    CHECK(agree(ldlt.solveWithReport(Vector(-A * ramp(72)), report), ramp(72)) && report.converged);
    CHECK(ldlt.inertia().negative == 72 && near(ldlt.logAbsDeterminant(), gridEigenvalues(9, 8).array().log().sum()));
  }
  MPI_Finalize();
#endif
}

}  // namespace released
