// SPDX-License-Identifier: MPL-2.0
// The boundary between the solver classes and the compiled engine: plain arrays in, plain arrays out. This header needs
// nothing from Eigen, and nothing in it is public.
#ifndef EIGEN_DAGCHOLESKY_ENGINE_H
#define EIGEN_DAGCHOLESKY_ENGINE_H

#include <complex>
#include <cstdint>
#include <memory>

#include "Statistics.h"

namespace dagchol {

/// Signed integers of 2, 4 or 8 bytes.
struct IndexArray {
  void* data = nullptr;
  int bytes = 4;
};

/// A matrix in compressed columns, or the transpose of one.
struct MatrixView {
  /// The entries that count: those whose inner index is at least the outer one, at most that, or all.
  enum class Part { InnerAtLeastOuter, InnerAtMostOuter, Both };

  std::int64_t rows = 0;
  std::int64_t cols = 0;
  const void* outer = nullptr;
  const void* inner = nullptr;
  /// Null for a compressed matrix.
  const void* innerCounts = nullptr;
  int indexBytes = 4;
  const void* values = nullptr;
  /// The length of `inner` and `values`.
  std::int64_t capacity = 0;
  Part part = Part::Both;
  bool rowMajor = false;
};

/// Dense columns.
template <class Scalar>
struct Columns {
  Scalar* data = nullptr;
  std::int64_t stride = 0;
  std::int64_t count = 0;

  Scalar* column(std::int64_t index) const { return data + index * stride; }
  Columns part(std::int64_t first, std::int64_t size) const { return {column(first), stride, size}; }
};

/// A list of unknowns, or no list if `data` is null.
struct UnknownList {
  const std::int64_t* data = nullptr;
  std::int64_t size = 0;
};

/// Lower and Upper are L^-1 and (L')^-1 alone, with no permutation and no D.
enum class Sweeps { Both, Forward, Backward, Lower, Upper };

enum class Status { Success, NumericalIssue, Cancelled, InvalidInput, PatternChanged };

/// What LDLT does with a pivot that is only rounding error. The numbers are those of the stored format.
enum class Singular {
  /// It stays in the factor, and counts as doubtful. That is the default.
  Keep = 0,
  /// It becomes zero: setAllowSingular(true).
  Reveal = 1,
  /// The factorization fails, unless the matrix is semi-definite: setAllowSingular(false).
  Refuse = 2
};

/// What a caller wants of D, from the least to the most.
enum class PivotUse {
  /// Any D with the inertia of A.
  Signs,
  /// Any D whose determinant, times a power of two, is that of A.
  Determinant,
  /// The D that goes with matrixL() and permutationP().
  Shown
};

/// Room for a block diagonal D, or for the diagonal of L in L L'.
template <class Scalar>
struct PivotArrays {
  Scalar* diagonal;
  Scalar* subdiagonal;
  /// For PivotUse::Determinant: the power of two.
  std::int64_t exponent = 0;
};

/// The arrays of a result in compressed columns.
template <class Scalar>
struct SparseArrays {
  IndexArray start;
  IndexArray row;
  Scalar* values = nullptr;
};

/// The caller's sparse matrix, which gets its size once the engine knows it.
template <class Scalar>
struct SparseSink {
  void* context;
  /// Makes room for `entries`, or for -1 leaves the matrix as it is. Returns false if its indices cannot count them.
  bool (*provide)(void* context, std::int64_t entries, SparseArrays<Scalar>& arrays);
};

/// Why a const member has no answer. It lasts until the next call of a member that is not const.
struct Failure {
  enum class Kind {
    /// The one kind that comes with a result: the long vector of a singular system that is inconsistent.
    NoSolution,
    /// The member needs a factor on demand, and that factorization has failed or was cancelled.
    NoFactor,
    Cancelled,
    /// In place of an exception.
    NoMemory,
    NotTriangular,
    TooManyEntries
  };

  Kind kind;
  std::int64_t column;
  char message[256];
};

struct Settings {
  Eigen::DagOptions options;
  int threads = 0;
  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  Singular singular = Singular::Keep;
  /// False for a caller that is compiled without exceptions.
  bool throws = true;
};

/// These return false unless all the bytes have gone through.
struct ByteSink {
  void* context;
  bool (*write)(void* context, const char* bytes, std::size_t size);
};
struct ByteSource {
  void* context;
  bool (*read)(void* context, char* bytes, std::size_t size);
};

/// What a solver class has stored beside its settings.
struct CallerState {
  /// By the ordering functor, which may be the natural one, or by setPermutation().
  enum class Order { Functor, Natural, Set };

  Order order = Order::Functor;
  double shiftOffset = 0;
  double shiftScale = 1;
};

/// What a stream has brought. The lists are the engine's.
struct Loaded {
  CallerState caller;
  bool factorized = false;
  std::int32_t size = 0;
  /// Null, or `size` unknowns.
  const std::int32_t* givenOrder = nullptr;
  const std::int32_t* schur = nullptr;
  std::int32_t schurSize = 0;
  /// Set beforehand: what the caller's index type can number.
  std::int64_t mostUnknowns = 0;
};

/// How the last call went.
struct Report {
  std::int64_t failedColumn = -1;
  /// It changes whenever the order of the pivots may have.
  std::int64_t orderStamp = 0;
  /// If not, the accessors use a factor on demand, which may pivot in another order.
  bool orderIsFinal = true;
  /// There is a matrix for a rank update to add to.
  bool hasValues = false;
  /// Sweeps::Lower and Sweeps::Upper can be used.
  bool solvesWithL = false;
  char message[256] = {};
};

/// A solver for one scalar type. The const members may be called from many threads at once. Those that return a Failure
/// need a factorization that has succeeded, and return null with a result. Otherwise the result may be written in part.
template <class Scalar>
class Engine {
 public:
  using Real = decltype(std::real(Scalar()));

  static std::unique_ptr<Engine> create(bool withDiagonal, bool hermitian);
  virtual ~Engine() = default;

  /// At any time. Null in place of an exception.
  virtual std::unique_ptr<Engine> clone(const Settings& settings) const = 0;

  /// Checks the matrix and copies its pattern. The next analysis may be told to start from the last ordering.
  virtual Status setPattern(const MatrixView& matrix, bool reuseOrdering, const Settings& settings) = 0;
  /// `order` lists the unknowns in the order of their elimination.
  virtual Status analyze(UnknownList order, UnknownList schur, const Settings& settings) = 0;
  /// Factorizes the matrix with each diagonal entry d replaced by `shiftOffset + shiftScale * d`.
  virtual Status factorize(const MatrixView& matrix, Real shiftOffset, Real shiftScale, bool onlyChanged,
                           const Settings& settings) = 0;
  /// `w` is in columns. The report must say that there are values.
  virtual Status rankUpdate(const MatrixView& w, Real sigma, const Settings& settings) = 0;

  /// At any time. Returns false if nothing is analysed, or the sink fails.
  virtual bool save(ByteSink sink, const CallerState& caller, const Settings& settings) const = 0;
  /// Changes `settings` too, unless it fails.
  virtual Status load(ByteSource source, Loaded& loaded, Settings& settings) = 0;

  virtual const Report& report() const = 0;
  virtual const Eigen::DagStatistics& statistics() const = 0;
  /// After a call that has succeeded: the unknowns in the order of the factor.
  virtual const std::int32_t* order() const = 0;
  /// The same, of the factor that the accessors use, with its stamp.
  virtual const Failure* finalOrder(const std::int32_t*& order, std::int64_t& stamp,
                                    const Settings& settings) const = 0;

  /// With Schur variables the halves stop short of them, and Sweeps::Both solves with the whole matrix.
  virtual const Failure* solve(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x,
                               const Settings& settings) const = 0;
  virtual const Failure* solveWithReport(Columns<const Scalar> b, Columns<Scalar> x, Eigen::DagSolveReport& report,
                                         const Settings& settings) const = 0;
  virtual const Failure* solveSparse(const MatrixView& b, Columns<Scalar> x, const Settings& settings) const = 0;

  /// L, without the diagonal if that is 1. `stamp` names the pattern that the sink has, or is 0 for none. It is kept
  /// true.
  virtual const Failure* lowerFactor(SparseSink<Scalar> sink, std::int64_t& stamp, const Settings& settings) const = 0;
  virtual const Failure* pivots(PivotUse use, PivotArrays<Scalar>& arrays, const Settings& settings) const = 0;
  virtual const Failure* schurComplement(Columns<Scalar> complement, const Settings& settings) const = 0;

  /// The inverse on the pattern of A, with both triangles.
  virtual const Failure* selectedInverse(SparseSink<Scalar> sink, const Settings& settings) const = 0;
  virtual const Failure* inverseDiagonal(Scalar* diagonal, const Settings& settings) const = 0;
  /// The indices must be in range.
  virtual const Failure* inverseBlock(UnknownList rows, UnknownList cols, Columns<Scalar> block,
                                      const Settings& settings) const = 0;
  /// W' A^-1 W, for a `w` in columns that has the rows of A.
  virtual const Failure* inverseProduct(const MatrixView& w, Columns<Scalar> product,
                                        const Settings& settings) const = 0;
  virtual const Failure* reciprocalCondition(Real& estimate, const Settings& settings) const = 0;
  /// A column for each zero pivot.
  virtual const Failure* nullSpace(Columns<Scalar> basis, const Settings& settings) const = 0;

  /// These are of the Moore-Penrose inverse.
  virtual const Failure* solveMinimumNorm(Columns<const Scalar> b, Columns<Scalar> x,
                                          const Settings& settings) const = 0;
  virtual const Failure* pseudoInverseDiagonal(Scalar* diagonal, const Settings& settings) const = 0;
  virtual const Failure* logAbsPseudoDeterminant(double& logarithm, const Settings& settings) const = 0;
};

/// Checks a matrix as Engine::setPattern() does, for scalars that have no engine.
Status checkPattern(const MatrixView& matrix, Report& report, const Settings& settings);

/// Writes a fill-reducing order of the unknowns. For a matrix that is not valid it throws std::invalid_argument, or
/// returns false.
bool orderUnknowns(const MatrixView& matrix, const Settings& settings, IndexArray order);

}  // namespace dagchol

#endif  // EIGEN_DAGCHOLESKY_ENGINE_H
