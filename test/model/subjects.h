// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>
#include <sstream>

#include "model/subject.h"

namespace dagchol::model {

template <class Solver>
inline constexpr bool kHasMode = false;
template <class Matrix, int UpLo, class Ordering>
inline constexpr bool kHasMode<Eigen::DagCholesky<Matrix, UpLo, Ordering>> = true;

/// Puts a solver class behind Subject.
template <class Solver>
class SubjectOf final : public Subject {
  using Scalar = typename Solver::Scalar;
  using Real = typename Solver::RealScalar;
  using Sparse = typename Solver::CholMatrixType;
  using Dense = typename Solver::DenseMatrixType;
  static constexpr bool kLdlt = Solver::Traits::WithDiagonal;
  static constexpr bool kComplex = Eigen::NumTraits<Scalar>::IsComplex;

 public:
  explicit SubjectOf(const char* name, Solver solver = {}) : m_solver(std::move(solver)) {
    species = {name, kComplex, sizeof(Real) == sizeof(float), Solver::Traits::Hermitian, !kLdlt || kHasMode<Solver>,
               kLdlt};
  }

  std::unique_ptr<Subject> fresh() const override { return std::make_unique<SubjectOf>(species.name); }
  std::unique_ptr<Subject> copied() const override { return std::make_unique<SubjectOf>(species.name, m_solver); }
  std::unique_ptr<Subject> moved() override { return std::make_unique<SubjectOf>(species.name, std::move(m_solver)); }
  void assign(const Subject& other) override { m_solver = static_cast<const SubjectOf&>(other).m_solver; }
  void assignMoved(Subject& other) override { m_solver = std::move(static_cast<SubjectOf&>(other).m_solver); }

  void call(Call which, const Grid& matrix, const Grid& stored) override {
    const auto given = sparse<typename Solver::MatrixType>(matrix, stored);
    if (which == Call::Compute) m_solver.compute(given);
    if (which == Call::AnalyzePattern) m_solver.analyzePattern(given);
    if (which == Call::Factorize) m_solver.factorize(given);
    if (which == Call::FactorizeChanged) m_solver.factorizeChanged(given);
  }
  void rankUpdate(const Grid& w, double sigma) override {
    m_solver.rankUpdate(sparse<Sparse>(w, w), static_cast<Real>(sigma));
  }
  Eigen::ComputationInfo save(std::ostream& stream) const override { return m_solver.save(stream); }
  void load(std::istream& stream) override { m_solver.load(stream); }

  Eigen::DagOptions& options() override { return m_solver.options(); }
  void setShift(double offset, double scale) override {
    m_solver.setShift(static_cast<Real>(offset), static_cast<Real>(scale));
  }
  void setNumThreads(int threads) override { m_solver.setNumThreads(threads); }
  void setPermutation(const std::vector<int>& indices) override {
    typename Solver::PermutationType permutation(static_cast<Eigen::Index>(indices.size()));
    std::copy(indices.begin(), indices.end(), permutation.indices().data());
    m_solver.setPermutation(permutation);
  }
  void setSchurVariables(const std::vector<int>& indices) override { m_solver.setSchurVariables(indices); }
  void setPivoting([[maybe_unused]] Eigen::DagPivoting pivoting) override {
    if constexpr (kLdlt) m_solver.setPivoting(pivoting);
  }
  void setAllowSingular([[maybe_unused]] bool allow) override {
    if constexpr (kLdlt) m_solver.setAllowSingular(allow);
  }
  void setMode([[maybe_unused]] bool withDiagonal) override {
    if constexpr (kHasMode<Solver>)
      m_solver.setMode(withDiagonal ? Eigen::SimplicialCholeskyLDLT : Eigen::SimplicialCholeskyLLT);
  }
  void keepView(bool keep) override {
    m_view.reset();
    if (keep) m_view.emplace(base().matrixL());
  }

  std::optional<Grid> ask(Query query, const Grid& first, const Grid& second) const override {
    Dense b = dense(first);
    switch (query) {
      case Query::Solve:
        return grid(Dense(m_solver.solve(b)));
      case Query::SolveInPlace:
        return grid(b = m_solver.solve(b));
      case Query::SolveSparse:
        return grid(Sparse(m_solver.solve(sparse<Sparse>(first, first))));
      case Query::SolveWithReport:
        return grid(m_solver.solveWithReport(b, report));
      case Query::Forward:
        return grid(m_solver.solveForward(b));
      case Query::Backward:
        return grid(m_solver.solveBackward(b));
      case Query::P:
        return grid(m_solver.permutationP());
      case Query::Pinv:
        return grid(m_solver.permutationPinv());
      case Query::Determinant:
        return Grid(1, 1, wide(m_solver.determinant()));
      case Query::LogAbsDeterminant:
        return Grid(1, 1, m_solver.logAbsDeterminant());
      case Query::LogDeterminant:
        return Grid(1, 1, wide(m_solver.logDeterminant()));
      case Query::Rcond:
        return Grid(1, 1, m_solver.rcond());
      case Query::InverseDiagonal:
        return grid(Dense(m_solver.inverseDiagonal()));
      case Query::SelectedInverse:
        return grid(m_solver.selectedInverse());
      case Query::InverseBlock:
        return grid(m_solver.inverseBlock(indices(first), indices(second)));
      case Query::InverseProduct:
        return grid(m_solver.inverseProduct(sparse<Sparse>(first, first)));
      case Query::SchurComplement:
        return grid(m_solver.schurComplement());
      case Query::Condense:
        return grid(m_solver.condense(b));
      case Query::Expand:
        return grid(m_solver.expand(b, dense(second)));
      default:
        return askFactor(query, b);
    }
  }

  int rows() const override { return static_cast<int>(m_solver.rows()); }
  Eigen::ComputationInfo info() const override { return m_solver.info(); }
  std::string lastErrorMessage() const override { return m_solver.lastErrorMessage(); }
  int failedColumn() const override { return static_cast<int>(m_solver.failedColumn()); }
  const Eigen::DagStatistics& statistics() const override { return m_solver.statistics(); }
  std::string dumpMemory() const override {
    std::ostringstream stream;
    m_solver.dumpMemory(stream);
    return stream.str();
  }

 private:
  /// DagCholesky hides the views, whose type would depend on its mode.
  const Eigen::DagCholeskyBase<Solver>& base() const { return m_solver; }

  /// L and U come as they are stored, and so without a unit diagonal.
  std::optional<Grid> askFactor(Query query, Dense& b) const {
    if (query == Query::KeptL) return m_view ? std::optional(grid(plain(*m_view).nestedExpression())) : std::nullopt;
    if constexpr (kHasMode<Solver>) {
      if (query == Query::L) return grid(m_solver.rawMatrix());
    } else {
      if (query == Query::L) return grid(Sparse(plain(m_solver.matrixL()).nestedExpression()));
      if (query == Query::U) return grid(Sparse(plain(m_solver.matrixU()).nestedExpression()));
      if (query == Query::SolveWithViews) {
        m_solver.matrixL().solveInPlace(b);
        return grid(Dense(m_solver.matrixU().solve(b)));
      }
    }
    if constexpr (kLdlt) {
      const Eigen::DagLDLTBase<Solver>& ldlt = m_solver;
      if (query == Query::MatrixD) return grid(ldlt.matrixD());
      if (query == Query::VectorD) return grid(Dense(m_solver.vectorD()));
      if (query == Query::Rank) return Grid(1, 1, static_cast<long double>(m_solver.rank()));
      if (query == Query::SolveMinimumNorm) return grid(m_solver.solveMinimumNorm(b));
      if (query == Query::PseudoInverseDiagonal) return grid(Dense(m_solver.pseudoInverseDiagonal()));
      if (query == Query::LogAbsPseudoDeterminant) return Grid(1, 1, m_solver.logAbsPseudoDeterminant());
      if (query == Query::NullSpace) return grid(m_solver.nullSpace());
    }
    if constexpr (kLdlt && Solver::Traits::Hermitian && !kHasMode<Solver>) {
      if (query != Query::Inertia) return std::nullopt;
      const Eigen::DagInertia inertia = m_solver.inertia();
      const std::ptrdiff_t counts[] = {inertia.positive, inertia.negative, inertia.zero};
      return Grid::of(3, 1, [&](int row, int /*col*/) { return static_cast<long double>(counts[row]); });
    }
    return std::nullopt;
  }

  /// Reading through Eigen's own view leaves the solver unaware of it.
  template <class View, class Matrix>
  static const View& plain(const Eigen::DagFactorView<View, Matrix>& view) {
    return view;
  }

  static Wide wide(Scalar value) { return {std::real(value), std::imag(value)}; }
  static Scalar narrow(Wide value) {
    if constexpr (kComplex) return static_cast<Scalar>(value);
    return static_cast<Real>(value.real());
  }
  static Grid grid(const Dense& matrix) {
    return Grid::of(matrix.rows(), matrix.cols(), [&](int row, int col) { return wide(matrix(row, col)); });
  }
  static Grid grid(const Sparse& matrix) {
    Grid result(matrix.rows(), matrix.cols());
    for (int col = 0; col < matrix.cols(); ++col) {
      for (typename Sparse::InnerIterator entry(matrix, col); entry; ++entry)
        result(entry.row(), col) = wide(entry.value());
    }
    return result;
  }
  /// An empty permutation is the identity.
  Grid grid(const typename Solver::PermutationType& permutation) const {
    return Grid::of(rows(), rows(), [&](int row, int col) {
      return row == (permutation.size() == 0 ? col : permutation.indices()[col]) ? 1 : 0;
    });
  }
  static Dense dense(const Grid& numbers) {
    Dense result(numbers.rows, numbers.cols);
    std::transform(numbers.entries.begin(), numbers.entries.end(), result.data(), narrow);
    return result;
  }
  template <class Matrix>
  static Matrix sparse(const Grid& numbers, const Grid& stored) {
    Matrix result(numbers.rows, numbers.cols);
    for (int outer = 0; outer < result.outerSize(); ++outer) {
      result.startVec(outer);
      for (int inner = 0; inner < result.innerSize(); ++inner) {
        const auto [row, col] = Matrix::IsRowMajor ? std::pair(outer, inner) : std::pair(inner, outer);
        if (stored(row, col) != Wide(0)) result.insertBack(row, col) = narrow(numbers(row, col));
      }
    }
    result.finalize();
    return result;
  }
  static std::vector<int> indices(const Grid& numbers) {
    std::vector<int> result;
    for (const Wide number : numbers.entries) result.push_back(static_cast<int>(number.real()));
    return result;
  }

  Solver m_solver;
  std::optional<typename Solver::MatrixL> m_view;
};

}  // namespace dagchol::model
