// SPDX-License-Identifier: MPL-2.0
// Plain types that the solver classes share with the compiled engine. This header needs nothing from Eigen.
#ifndef EIGEN_DAGCHOLESKY_STATISTICS_H
#define EIGEN_DAGCHOLESKY_STATISTICS_H

#include <cstddef>
#include <cstdint>
#include <limits>

#include "Options.h"

namespace Eigen {

/** What a task of the factorization does. */
enum class DagTaskKind {
  Subtree,         ///< Factorizes whole small subtrees, or a whole very sparse matrix.
  Assemble,        ///< Loads a block from A, or adds the combined update of a subtree to it.
  UpdateBetween,   ///< Updates a block from a descendant node.
  UpdateInternal,  ///< Updates a block from an earlier block column of its own node.
  FactorizeBlock,  ///< Factorizes a block on the diagonal.
  SolveBlock,      ///< Solves a block below the diagonal.
  Pivot            ///< Does part of a node with threshold pivoting.
};

/** One piece of work in a trace. */
struct DagTaskRecord {
  DagTaskKind kind;  ///< What was done.
  int thread;        ///< By which of the solver's threads; 0 is the caller.
  int task;          ///< The subtree or block that it was done to.
  double start;      ///< Seconds since the tasks began.
  double end;        ///< Seconds since the tasks began.
};

/** One block of a low-rank factor. Rows and columns are counted in the factor's own order. */
struct DagBlockRecord {
  int firstRow;     ///< Its first row. The others follow, with gaps where L has zeros.
  int rows;         ///< Its rows.
  int firstColumn;  ///< Its first column.
  int columns;      ///< Its columns.
  int rank;         ///< Its rank, or -1 if it is stored dense.
};

/** The numbers of positive, negative and zero eigenvalues. */
struct DagInertia {
  std::ptrdiff_t positive = 0;  ///< Eigenvalues above zero.
  std::ptrdiff_t negative = 0;  ///< Eigenvalues below zero.
  std::ptrdiff_t zero = 0;      ///< Eigenvalues that are zero, or negligible under setAllowSingular().
};

/** How one solve went. With several right-hand sides, each field is that of the worst. */
struct DagSolveReport {
  /** The largest |b - A x| / (|A||x| + |b|) of any row. It is infinite after a failure. */
  double backwardError = std::numeric_limits<double>::infinity();
  /** Steps of iterative refinement. */
  int steps = 0;
  /** Whether the error has met DagOptions::refinementTarget, or by default is within 32 to 64 rounding units. */
  bool converged = false;
};

/** What the last analysis predicted, and what the last factorization did. */
struct DagStatistics {
  /** Entries of L, diagonal included, without the zeros that amalgamation stores and before any delayed pivot. */
  std::int64_t factorNonZeros = 0;
  /** The sum of the squared column counts of that L. */
  double flops = 0;
  /** Entries that are stored, zeros included. A factorization adds those that delayed pivots took. */
  std::int64_t storedEntries = 0;
  /** The bytes that the solver holds once it has factorized. Pivoting, updates and second factors add to them. */
  std::int64_t bytesNeeded = 0;
  /** The ordering that was used. */
  DagOrderingMethod ordering = DagOrderingMethod::Auto;
  /** Nodes of the assembly tree. In a factor that is computed column by column, each column is one. */
  std::int64_t nodes = 0;
  /** Wall time of the analysis, ordering included. */
  double analysisSeconds = 0;

  /** Wall time of the factorization. */
  double factorizationSeconds = 0;
  /** Nodes that were computed: all of them, except in factorizeChanged(). */
  std::int64_t nodesFactorized = 0;
  /** Subtrees and blocks in the task graph. */
  std::int64_t tasks = 0;
  /** Threads that the factorization could use, the caller's included. */
  int threads = 0;
  /** Affinity partitions that they formed. */
  int partitions = 0;
  /** The kernels: an instruction set, "OpenBLAS", "columns" for a very sparse factor, or "Eigen" for other scalars. */
  const char* kernels = "";
  /** Whether threshold pivoting was used. */
  bool pivoted = false;
  /** 2x2 blocks in D. */
  std::int64_t twoByTwoPivots = 0;
  /** Times that a column was passed on to a parent node. */
  std::int64_t delayedPivots = 0;
  /** With DagOptions::trace, the work done. The solver owns it until its next analysis or factorization. */
  const DagTaskRecord* trace = nullptr;
  /** Records in #trace. */
  std::size_t traceSize = 0;
  /** Pivots that are little more than their own rounding error. If there is one, A is singular or nearly so. */
  std::int64_t doubtfulPivots = 0;
  /** Whether the factor is in single precision, as DagOptions::mixedPrecision asks. False if it has fallen back. */
  bool singlePrecision = false;
  /** Columns of rankUpdate() that are kept beside the factor. It is 0 again when the updates have cancelled. */
  std::int64_t updatedColumns = 0;
  /** Whether the analysis adapted the last ordering, and did not start afresh. */
  bool orderingReused = false;
  /** Whether the factor is in low-rank form, as DagOptions::lowRank asks. False if that promised no gain, or if it has
   * fallen back. Until the factorization, #storedEntries and #bytesNeeded are then only estimates. */
  bool lowRank = false;
  /** The tolerance of that form, or 0. */
  double lowRankTolerance = 0;
  /** Factors in low-rank form or in single precision that were too rough, and were given up, since the analysis. */
  int roughAttempts = 0;
  /** With DagOptions::trace, the blocks of a low-rank factor's large nodes. They last as #trace does. */
  const DagBlockRecord* blocks = nullptr;
  /** Records in #blocks. */
  std::size_t blocksSize = 0;
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_STATISTICS_H
