// SPDX-License-Identifier: MPL-2.0
// Plain types that the solver classes share with the compiled engine. This header needs nothing from Eigen.
#ifndef EIGEN_DAGCHOLESKY_OPTIONS_H
#define EIGEN_DAGCHOLESKY_OPTIONS_H

#include <cstdint>
#include <functional>

// X11 defines it as a macro.
#pragma push_macro("None")
#undef None

namespace Eigen {

/** How the unknowns are ordered to reduce fill. */
enum class DagOrderingMethod {
  Auto,              ///< Whichever is predicted to give the shortest analysis plus factorization.
  Natural,           ///< The order of the matrix as it is.
  MinimumDegree,     ///< Approximate minimum degree.
  NestedDissection,  ///< The library's parallel multilevel nested dissection.
  Metis,             ///< METIS_NodeND.
  Given              ///< Only reported: the order came from setPermutation() or from another ordering functor.
};

/** The dense kernels that do the arithmetic. */
enum class DagKernels {
  Auto,  ///< Simd on a processor with AVX2, AVX-512 or NEON; elsewhere Blas for large blocks and Simd for small ones.
  Simd,  ///< The library's own kernels, for the widest vectors that the processor has.
  Blas   ///< OpenBLAS and its LAPACK.
};

/** What runs the tasks. */
enum class DagRuntime {
  Tbb,     ///< oneTBB, which is always there.
  OpenMP,  ///< OpenMP tasks. The program must link DagCholesky::OpenMP.
  StarPU   ///< StarPU tasks. The program must link DagCholesky::StarPU.
};

/** How DagLDLT chooses its pivots. */
enum class DagPivoting {
  Auto,         ///< None while that is stable, and Threshold when it is not.
  None,         ///< The analysed order and a diagonal D, as SimplicialLDLT.
  Threshold,    ///< 1x1 and 2x2 pivots that pass DagOptions::pivotThreshold; other columns are delayed.
  Never = None  ///< Another name for None, for programs in which that is a macro.
};

/** The phase that a progress report is about. */
enum class DagPhase {
  Analysis,      ///< Ordering and symbolic factorization.
  Factorization  ///< Numerical factorization.
};

/** The settings of a solver. Those that shape the factor take effect at the next analysis. */
struct DagOptions {
  /** The method of DagOrdering. Other ordering functors and setPermutation() override it. */
  DagOrderingMethod ordering = DagOrderingMethod::Auto;
  /** Many factorizations will follow one analysis, so the best ordering is worth a longer wait. */
  bool manyFactorizations = false;
  /** The rows and columns of a block, up to 512. It is rounded up to whole SIMD vectors. 0 chooses from 192 to 288, by
   * the size of the problem. */
  int blockSize = 0;
  /** How readily nodes are merged at the price of stored zeros. 0 merges only where that adds none. */
  double amalgamation = 1;
  /** The number of affinity partitions. 0 gives one for each cache that the allowed cores share. */
  int partitions = 0;
  /** The dense kernels. */
  DagKernels kernels = DagKernels::Auto;
  /** The most bytes that a factor may take. 0 stands for what the machine or its cgroup has. */
  std::int64_t memoryLimit = 0;
  /** u, from 0 to 0.5: with threshold pivoting no entry of the scaled L exceeds 1/u. */
  double pivotThreshold = 0.01;
  /** The most steps of iterative refinement in a solve with an indefinite matrix. 0 turns refinement off. */
  int maxRefinementSteps = 10;
  /** Records every task of a factorization in DagStatistics::trace, and its ranks in DagStatistics::blocks. */
  bool trace = false;
  /** Told the fraction of a phase that is done, from any thread but never from two at once. Returning false cancels
   * the call, which then reports NoConvergence. An exception reaches the solver's caller. */
  std::function<bool(DagPhase phase, double fraction)> progress;
  /** What runs the tasks. The results do not depend on it. */
  DagRuntime runtime = DagRuntime::Tbb;
  /** The row-wise backward error at which refinement stops. 0 stands for what rounding allows. Any other value has the
   * solves of a definite matrix refined too. */
  double refinementTarget = 0;
  /** Factorizes in single precision and refines to double, where that is enough. It has no effect on `float`. */
  bool mixedPrecision = false;
  /** analyzePattern() and compute() adapt the last ordering to the new pattern, as factorize() always does. */
  bool reuseOrdering = false;
  /** A factorization also reads the other triangle, if that has entries. Where the two differ by more than rounding, it
   * gives `InvalidInput` and names an entry. */
  bool checkSymmetry = false;
  /** Keeps the large nodes in block low-rank form, where that promises a gain, and iterates to full accuracy in every
   * solve. It is for bulky 3D problems. */
  bool lowRank = false;
  /** With #lowRank: the error that a row of a block may have, in the equilibrated matrix. 0 lets the solver choose. Any
   * other value has the factor compressed even where that promises no gain. */
  double lowRankTolerance = 0;
};

}  // namespace Eigen

#pragma pop_macro("None")

#endif  // EIGEN_DAGCHOLESKY_OPTIONS_H
