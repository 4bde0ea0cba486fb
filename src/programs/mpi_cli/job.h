// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace dagchol::mpi_cli {

/// What the command line asks for.
struct Job {
  std::string matrix;
  std::string rhs;
  std::string output;
  std::string method = "auto";
  int threads = 0;
  bool help = false;
};

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Job parseJob(const std::vector<std::string>& words);
const char* usage();

/// Collective on MPI_COMM_WORLD. Rank 0 reads and prints. It throws on every rank or on none, and rank 0's exception
/// has the reason.
void runJob(const Job& job);

}  // namespace dagchol::mpi_cli
