// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <mpi.h>

#include <exception>

#include "support/function_ref.h"
#include "support/types.h"

namespace dagchol::distributed {

/// The library's copy of the caller's communicator, and the way in which a failure on one rank reaches all.
///
/// Every exchange begins with a roll call. A rank that throws unwinds to together(), and answers the others' next roll
/// call from there with its failure. So code between exchanges may throw anywhere, and no rank is left waiting.
class Communicator {
 public:
  /// Freeing a copy would make a solver's destructor collective. So none is freed, and all solvers on the same ranks in
  /// the same order share one.
  explicit Communicator(MPI_Comm given);

  MPI_Comm handle() const { return m_comm; }
  int rank() const { return m_rank; }
  int size() const { return m_size; }
  int highestTag() const { return m_highestTag; }
  /// The processors that this rank may use, divided by the ranks of the job that share them. It may be 0.
  int processors() const { return m_processors; }

  /// Runs one collective call. If it throws on any rank, then on all this throws what the lowest such rank did: the
  /// same BadInput, Cancelled or OutOfMemory, or for any other type a std::runtime_error on the other ranks.
  void together(FunctionRef<void()> call) const;

  // These are for use inside together().
  void rollCall() const;
  void broadcast(void* data, Offset bytes, int root) const;
  /// Every rank gets the bytes that any has, where all others have zeros. No arithmetic touches them.
  void overlay(void* data, Offset bytes) const;
  Array<Offset> gather(Offset mine) const;

 private:
  struct Failure;
  void countProcessors();
  /// Returns the lowest rank that has failed, and its failure; or the number of ranks.
  int agree(Failure& failure) const;

  MPI_Comm m_comm = MPI_COMM_NULL;
  int m_rank = 0;
  int m_size = 1;
  int m_highestTag = 0;
  int m_processors = 1;
};

}  // namespace dagchol::distributed
