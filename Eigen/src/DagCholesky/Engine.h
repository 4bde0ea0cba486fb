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

enum class Sweeps { Both, Forward, Backward };

enum class Status { Success, NumericalIssue, Cancelled, InvalidInput, PatternChanged };

struct Settings {
  Eigen::DagOptions options;
  int threads = 0;
  Eigen::DagPivoting pivoting = Eigen::DagPivoting::Auto;
  bool allowSingular = false;
};

/// How the last call went.
struct Report {
  Eigen::DagStatistics statistics;
  std::int64_t failedColumn = -1;
  /// Changes whenever the order of the pivots, or the pattern of L, may have.
  std::int64_t structureVersion = 0;
  char message[256] = {};
};

/// A solver for one scalar type. The const members may be called from many threads at once, but only after a
/// factorization has succeeded.
template <class Scalar>
class Engine {
 public:
  using Real = decltype(std::real(Scalar()));

  static std::unique_ptr<Engine> create(bool withDiagonal, bool hermitian);
  virtual ~Engine() = default;

  /// Checks the matrix and copies its pattern.
  virtual Status setPattern(const MatrixView& matrix) = 0;
  /// `order` lists the unknowns in the order of their elimination.
  virtual Status analyze(UnknownList order, UnknownList schur, const Settings& settings) = 0;
  /// Factorizes the matrix with each diagonal entry d replaced by `shiftOffset + shiftScale * d`.
  virtual Status factorize(const MatrixView& matrix, Real shiftOffset, Real shiftScale, bool onlyChanged,
                           const Settings& settings) = 0;

  virtual const Report& report() const = 0;
  /// The unknowns in the order of the factor that the members below describe. Null if no analysis has ended.
  virtual const std::int32_t* order() const = 0;

  /// With Schur variables the halves stop short of them, and Sweeps::Both solves with the whole matrix.
  virtual void solve(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings) const = 0;

  /// The entries of L, without the diagonal if that is 1.
  virtual std::int64_t factorEntries() const = 0;
  virtual void factorPattern(IndexArray start, IndexArray row) const = 0;
  /// `start` and `row` are as factorPattern() left them.
  virtual void factorValues(IndexArray start, IndexArray row, Scalar* values) const = 0;
  /// Of D, or of L if there is no D.
  virtual void diagonal(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const = 0;

  /// The inverse on the pattern of A, both triangles, in compressed columns.
  virtual std::int64_t inverseEntries() const = 0;
  virtual void selectedInverse(IndexArray start, IndexArray row, Scalar* values, const Settings& settings) const = 0;
  virtual void inverseDiagonal(Scalar* diagonal, const Settings& settings) const = 0;
  virtual void schurComplement(Columns<Scalar> complement) const = 0;
  virtual Real reciprocalCondition(const Settings& settings) const = 0;
};

/// Checks a matrix as Engine::setPattern() does, for scalars that have no engine.
Status checkPattern(const MatrixView& matrix, Report& report);

/// Writes a fill-reducing order of the unknowns. Throws std::invalid_argument for a matrix that is not valid.
void orderUnknowns(const MatrixView& matrix, const Eigen::DagOptions& options, IndexArray order);

}  // namespace dagchol

#endif  // EIGEN_DAGCHOLESKY_ENGINE_H
