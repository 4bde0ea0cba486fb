// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <mpi.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <string>

#include "measure.h"

namespace dagchol::bench {

/// What the programs that run under mpirun share. Their arguments are the side of a cubic grid and a number of
/// factorizations. Rank 0 has the whole matrix, and prints one line of figures.
struct RankJob {
  /// The main function of a program that does work(job).
  template <class Work>
  static int main(int argc, char** argv, const Work& work) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    try {
      if (argc < 3) throw std::invalid_argument("the side of a grid and a number of factorizations are needed");
      work(RankJob(std::stoi(argv[1]), std::stoi(argv[2])));
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
      MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    return MPI_Finalize();
  }

  RankJob(int side, int count) : factorizations(count), part(side * side * side, side * side * side) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank == 0) part = grid3d(side);
    b = part.selfadjointView<Eigen::Lower>() * Eigen::VectorXd::Ones(part.rows());
  }

  /// The shortest of the factorizations, each until its last rank has ended.
  template <class Work>
  double bestSeconds(const Work& factorize) const {
    double best = kNotMeasured;
    for (int run = 0; run < factorizations; ++run) {
      MPI_Barrier(MPI_COMM_WORLD);
      best = std::min(best, reduced(secondsOf(factorize), MPI_MAX));
    }
    return best;
  }

  void checkSolution(const Eigen::VectorXd& x) const {
    if (rank == 0 && !((x.array() - 1).abs() < 1e-9).all()) throw std::runtime_error("the solution is wrong");
  }

  static double reduced(double mine, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, &mine, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return mine;
  }

  /// The most that any rank's whole process has had resident.
  static double peakMegabytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    double kibibytes = 0;
    status >> kibibytes;
    return reduced(kibibytes * 1024 / 1e6, MPI_MAX);
  }

  int rank = 0;
  int ranks = 1;
  int factorizations;
  LowerMatrix part;
  /// On rank 0 the solution for it is all ones.
  Eigen::VectorXd b;
};

}  // namespace dagchol::bench
