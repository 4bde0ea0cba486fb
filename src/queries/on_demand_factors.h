// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>

#include "policy/policy.h"
#include "scaling/scaling.h"

namespace dagchol {

/// What a query works on: a matrix, and a policy whose main factor stands for it.
template <class Scalar>
struct Factorized {
  const SymmetricMatrix<Scalar>& matrix;
  const Policy<Scalar>& policy;
};

/// Thrown by a query that needs a factor which does not exist. The failure lasts until the solver's next change.
struct NoFactor {
  const Failure* failure;
};

/// How much of the matrix a query needs factorized.
enum class Extent { UpToSchurVariables, WholeMatrix };

/// The members that nothing refines, or not enough, which therefore need a factor with little growth.
enum class Unrefined { Solve, HalfSolves, Determinant, Condensation, Inverse };

/// The things in OnDemandFactors::Cache that count in its bytes().
inline constexpr int kMostKeptOnDemand = 5;

/// The factors that queries need beyond the main one. Each is made at its first use, with the rules of the main
/// factor, and lasts until clear().
///
/// A factorization that is cancelled or throws leaves nothing here, so the next query tries again. One that fails on
/// its numbers would do so again, and is remembered. All members but clear() may be called from many threads at once.
template <class Scalar>
class OnDemandFactors {
 public:
  OnDemandFactors() = default;
  /// Shares the factors, which never change.
  OnDemandFactors(const OnDemandFactors& other);
  OnDemandFactors& operator=(const OnDemandFactors&) = delete;

  void clear();
  /// Their DagStatistics::bytesNeeded together.
  Offset bytes() const { return m_bytes.load(std::memory_order_acquire); }

  /// The factor that matrixL() shows: the main one if that will do, and else one in its order. Throws NoFactor.
  const DirectFactor<Scalar>& shown(Extent extent, Factorized<Scalar> solver, const Job& job);
  /// That one, unless growth spoils it for this use and pivoting does better.
  const DirectFactor<Scalar>& stable(Extent extent, Unrefined use, Factorized<Scalar> solver, const Job& job);
  /// Orthonormal columns for the zero pivots of shown(Extent::WholeMatrix), which must have some.
  Columns<const Scalar> nullSpace(Factorized<Scalar> solver, const Job& job);
  /// For a matrix that resists merging: the factor that keeps its terms apart. Throws NoFactor.
  const BorderedFactor<Scalar>& bordered(Factorized<Scalar> solver, const Job& job);
  /// The main factor, or if that stops short of Schur variables, one like it for the whole matrix. Throws NoFactor.
  const Factor<Scalar>& ofWhole(Factorized<Scalar> solver, const Job& job);
  /// The main factor if it has Schur variables and no direct factor could take its place, and else null. Throws
  /// NoFactor.
  static const Factor<Scalar>* condensing(Factorized<Scalar> solver);
  /// Throws NoFactor if the sum, which shown() and stable() factorize, has next to nothing of A left.
  static void requireUsableSum(Factorized<Scalar> solver);

 private:
  struct Attempt {
    /// Null if it has failed.
    std::shared_ptr<const DirectFactor<Scalar>> factor;
    Outcome outcome;
  };
  /// What is known of the growth in one shown factor, and the pivoted factor that has been tried in its place.
  struct Growth {
    std::optional<bool> isLarge;
    std::optional<double> hiddenError;
    std::optional<Attempt> pivoted;
  };
  struct Cache {
    std::optional<Attempt> whole;
    Failure failure;
    std::shared_ptr<const BorderedFactor<Scalar>> bordered;
    Failure failureOfBordered;
    std::shared_ptr<const Array<Scalar>> nullSpace;
    /// Of the main factor, and of the whole one.
    std::array<Growth, 2> growth;
  };

  /// Returns make(job), under what the other factors have left of the memory limit.
  template <class Make>
  auto withinLimit(Factorized<Scalar> solver, Settings settings, const Job& job, const Make& make) const;
  Attempt factorize(Problem problem, const Values<Scalar>& values, ScalingStart start, Factorized<Scalar> solver,
                    Settings settings, const Job& job) const;
  void keep(std::optional<Attempt>& place, Attempt attempt);

  mutable std::mutex m_mutex;
  /// Null until a query needs it, so that a solver without such queries pays nothing.
  std::unique_ptr<Cache> m_cache;
  std::atomic<Offset> m_bytes{0};
};

}  // namespace dagchol
