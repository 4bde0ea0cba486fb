// SPDX-License-Identifier: MPL-2.0
// The boundary between the distributed solver classes and their compiled engine. Nothing in it is public.
#ifndef EIGEN_DAGCHOLESKY_DISTRIBUTED_ENGINE_H
#define EIGEN_DAGCHOLESKY_DISTRIBUTED_ENGINE_H

#include <mpi.h>

#include "Engine.h"

namespace dagchol {

/// What the pivots say about a matrix.
struct PivotSummary {
  double logAbsDeterminant = 0;
  Eigen::DagInertia inertia;
};

/// The caller's side of a solve. The engine asks for each part when it can pass an exception on to the other ranks.
template <class Scalar>
class SolveRequest {
 public:
  /// Called on rank 0 alone.
  virtual Columns<const Scalar> rightHandSide(std::int64_t& rows) = 0;
  /// Room for the solution.
  virtual Columns<Scalar> solution(std::int64_t rows, std::int64_t count) = 0;

 protected:
  ~SolveRequest() = default;
};

/// A solver for one scalar type. create() and every member that returns a Status are collective, and end in the same
/// way on all ranks.
template <class Scalar>
class DistributedEngine {
 public:
  static std::unique_ptr<DistributedEngine> create(MPI_Comm communicator, bool withDiagonal);
  virtual ~DistributedEngine() = default;

  virtual Status analyze(const MatrixView& part, const Settings& settings) = 0;
  virtual Status factorize(const MatrixView& part, const Settings& settings) = 0;
  /// `accuracy` may be null. `hasResult` is set unless the solve fails; one that is no solution has a result all the
  /// same.
  virtual Status solve(SolveRequest<Scalar>& request, Eigen::DagSolveReport* accuracy, bool& hasResult,
                       const Settings& settings) = 0;

  virtual const Report& report() const = 0;
  virtual const Eigen::DagStatistics& statistics() const = 0;
  /// Null unless the last analysis or factorization was a factorization that succeeded.
  virtual const PivotSummary* pivots() const = 0;
};

}  // namespace dagchol

#endif  // EIGEN_DAGCHOLESKY_DISTRIBUTED_ENGINE_H
