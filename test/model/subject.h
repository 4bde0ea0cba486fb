// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Core>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>

#include "Eigen/src/DagCholesky/Statistics.h"
#include "model/grid.h"

namespace dagchol::model {

/// The const members. What each takes and gives is in subjects.h.
enum class Query {
  Solve,
  SolveInPlace,
  SolveSparse,
  SolveWithReport,
  Forward,
  Backward,
  SolveWithViews,
  L,
  U,
  KeptL,
  MatrixD,
  VectorD,
  P,
  Pinv,
  Determinant,
  LogAbsDeterminant,
  LogDeterminant,
  Inertia,
  Rank,
  NullSpace,
  Rcond,
  InverseDiagonal,
  SelectedInverse,
  InverseBlock,
  InverseProduct,
  SolveMinimumNorm,
  PseudoInverseDiagonal,
  LogAbsPseudoDeterminant,
  SchurComplement,
  Condense,
  Expand
};

/// The members that take a matrix.
enum class Call { Compute, AnalyzePattern, Factorize, FactorizeChanged };

/// What sets a solver class apart.
struct Species {
  const char* name;
  bool isComplex;
  bool isSingle;
  bool hermitian;
  /// Which forms it can have. DagCholesky has both.
  bool canBeLlt;
  bool canBeLdlt;

  double roundingUnit() const { return isSingle ? 0x1p-23 : 0x1p-52; }
  /// The nearest number of its scalar type.
  Wide rounded(Wide value) const {
    const auto nearest = [this](long double part) -> long double {
      return isSingle ? static_cast<float>(part) : static_cast<double>(part);
    };
    return {nearest(value.real()), isComplex ? nearest(value.imag()) : 0};
  }
};

/// A solver of any class. Its numbers come and go as Grids, so the model is compiled only once.
class Subject {
 public:
  virtual ~Subject() = default;

  virtual std::unique_ptr<Subject> fresh() const = 0;
  virtual std::unique_ptr<Subject> copied() const = 0;
  virtual std::unique_ptr<Subject> moved() = 0;
  virtual void assign(const Subject& other) = 0;
  virtual void assignMoved(Subject& other) = 0;

  /// The matrix has the entries that are not zero in `stored`.
  virtual void call(Call which, const Grid& matrix, const Grid& stored) = 0;
  virtual void rankUpdate(const Grid& w, double sigma) = 0;
  virtual Eigen::ComputationInfo save(std::ostream& stream) const = 0;
  virtual void load(std::istream& stream) = 0;

  virtual Eigen::DagOptions& options() = 0;
  virtual void setShift(double offset, double scale) = 0;
  virtual void setNumThreads(int threads) = 0;
  virtual void setPermutation(const std::vector<int>& indices) = 0;
  virtual void setSchurVariables(const std::vector<int>& indices) = 0;
  /// These do nothing in a class that lacks them.
  virtual void setPivoting(Eigen::DagPivoting pivoting) = 0;
  virtual void setAllowSingular(bool allow) = 0;
  virtual void setMode(bool withDiagonal) = 0;
  /// Keeps the result of matrixL() for Query::KeptL, or lets it go.
  virtual void keepView(bool keep) = 0;

  /// Nothing if the class lacks the member.
  virtual std::optional<Grid> ask(Query query, const Grid& first, const Grid& second) const = 0;
  virtual int rows() const = 0;
  virtual Eigen::ComputationInfo info() const = 0;
  virtual std::string lastErrorMessage() const = 0;
  virtual int failedColumn() const = 0;
  virtual const Eigen::DagStatistics& statistics() const = 0;
  virtual std::string dumpMemory() const = 0;

  Species species{};
  /// Of the last Query::SolveWithReport.
  mutable Eigen::DagSolveReport report;
};

}  // namespace dagchol::model
