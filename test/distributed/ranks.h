// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholeskyMPI>
#include <boost/test/unit_test.hpp>

#include "support/problems.h"

// No check here may end a test case on one rank alone, since the others would wait for it.
namespace dagchol::test {

using SpreadLlt = Eigen::DagDistributedLLT<Matrix>;
using SpreadLdlt = Eigen::DagDistributedLDLT<Matrix>;

inline int rankIn(MPI_Comm comm = MPI_COMM_WORLD) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

inline int ranksIn(MPI_Comm comm = MPI_COMM_WORLD) {
  int ranks = 0;
  MPI_Comm_size(comm, &ranks);
  return ranks;
}

inline bool isLastRank() { return rankIn() == ranksIn() - 1; }

/// This rank's share of the entries. Each has one owner, so the sum is exact.
template <class Sparse>
Sparse partOf(Sparse whole, MPI_Comm comm = MPI_COMM_WORLD) {
  const int rank = rankIn(comm);
  const int ranks = ranksIn(comm);
  whole.prune([&](Eigen::Index row, Eigen::Index col, const auto&) { return (3 * row + col / 2) % ranks == rank; });
  return whole;
}

/// Blocks so small that even these matrices cross the ranks many times.
template <class Solver>
Solver onRanks(MPI_Comm comm = MPI_COMM_WORLD, int workers = 1) {
  Solver solver(comm);
  solver.setNumThreads(workers).options().blockSize = 16;
  return solver;
}

/// Whether the solver now solves with this lower triangle.
template <class Solver>
bool solves(const Solver& solver, const Matrix& lower) {
  const Eigen::VectorXd b = Random(7).dense<double>(lower.rows(), 1);
  const Eigen::VectorXd x = solver.solve(b);
  return solver.info() == Eigen::Success && lowerBackwardError(lower, x, b) < 1e-14;
}

}  // namespace dagchol::test
