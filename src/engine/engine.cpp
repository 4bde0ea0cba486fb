// SPDX-License-Identifier: MPL-2.0
// The Engine that the solver classes call: it checks their input, and hands the work to the Policy or to a query.
#include "engine/solver_state.h"
#include "graph/large_vector.h"
#include "matrix/input.h"
#include "queries/pseudo_inverse.h"
#include "queries/readings.h"
#include "queries/solves.h"
#include "scaling/symmetry_check.h"
#include "storage/stored_solver.h"

namespace dagchol {
namespace {

template <class Scalar>
class EngineImplementation final : public Engine<Scalar> {
  using Real = RealOf<Scalar>;
  using Stage = typename SolverState<Scalar>::Stage;

 public:
  explicit EngineImplementation(Form form) : m_state(form) {}
  EngineImplementation(const EngineImplementation& other, Heap::Owner heap) : m_state(other.m_state, std::move(heap)) {}

  std::unique_ptr<Engine<Scalar>> clone(const Settings& settings) const override {
    std::unique_ptr<EngineImplementation> copy;
    reading(settings, [&] {
      Heap::Owner heap = m_state.heap;
      const Heap::Scope scope(heap.get());
      copy = std::make_unique<EngineImplementation>(*this, std::move(heap));
      copy->m_state.heap.trim(static_cast<double>(statistics().bytesNeeded));
    });
    return copy;
  }

  Status setPattern(const MatrixView& view, bool reuseOrdering, const Settings& settings) override {
    return m_state.change(Stage::Empty, settings, [&](const Job& job) {
      if (!matrix().pattern() || view.cols < matrix().size() - matrix().size() / 4) m_state.releaseSolveMemory();
      policy().forget(reuseOrdering);
      matrix().setPattern(nullptr);
      const bool isFresh = m_state.heap.suit(static_cast<double>(view.cols) + static_cast<double>(view.capacity));
      const auto executor = job.executorFor(cost::kEntry * static_cast<double>(view.capacity));
      if (isFresh) {
        const std::size_t bytes = cost::bytesToAnalyse(view.cols, view.capacity, executor->threads());
        preparePages(m_state.heap.get()->nextPages(bytes), *executor);
      }
      matrix().setPattern(std::make_shared<const Pattern>(readPattern(view, ForkJoin(*executor))));
      m_state.stage = Stage::HasPattern;
      return Status::Success;
    });
  }

  Status analyze(UnknownList order, UnknownList schur, const Settings& settings) override {
    return m_state.change(Stage::HasPattern, settings, [&](const Job& job) {
      DAGCHOL_ASSERT(m_state.stage == Stage::HasPattern);
      checkSettings(settings);
      OrderConstraints constraints;
      if (order.data) {
        if (order.size != matrix().size()) throw BadInput("the permutation's size is not the order of the matrix");
        constraints.given = readUnknowns(order, matrix().size(), "the permutation");
      }
      if (schur.data) constraints.schur = readUnknowns(schur, matrix().size(), "the Schur variables");
      policy().analyze(matrix(), std::move(constraints), job);
      m_state.stage = Stage::Analysed;
      return Status::Success;
    });
  }

  Status factorize(const MatrixView& view, Real shiftOffset, Real shiftScale, bool onlyChanged,
                   const Settings& settings) override {
    const bool hasFactorOfGiven = m_state.stage == Stage::Factorized && policy().direct() && matrix().isAsGiven();
    Array<char>* const marks = onlyChanged && hasFactorOfGiven ? &m_changed : nullptr;
    return m_state.change(Stage::Analysed, settings, [&](const Job& job) {
      const Stopwatch watch;
      if (m_state.stage < Stage::Analysed)
        throw BadInput("factorize() needs a successful analyzePattern() or compute() first");
      checkSettings(settings);
      // A small copy is not worth threads of its own, but may as well use those of the factorization.
      if (!readValues(view, *matrix().pattern(), {shiftOffset, shiftScale, policy().form().hermitian, marks},
                      matrix().startValues(), *job.executorFor(policy().factorizationSeconds()))) {
        return Status::PatternChanged;
      }
      if (settings.options.checkSymmetry) requireSymmetric<Scalar>(view, policy().form().hermitian);
      m_state.stage = Stage::HasValues;
      return conclude(policy().factorize(matrix(), {onlyChanged, marks}, job), watch);
    });
  }

  Status rankUpdate(const MatrixView& w, Real sigma, const Settings& settings) override {
    DAGCHOL_ASSERT(m_state.stage >= Stage::HasValues);
    const bool hasFactor = m_state.stage == Stage::Factorized;
    // The caller of an update that is interrupted could not tell whether it has been added, so the values are given up.
    return m_state.change(Stage::Analysed, settings, [&](const Job& job) {
      const Stopwatch watch;
      checkSettings(settings);
      RankUpdate<Scalar> update{readSparseColumns<Scalar>(w, matrix().size()), {}};
      update.sigma.assign(update.w.count(), sigma);
      return conclude(policy().update(matrix(), update, hasFactor, job), watch);
    });
  }

  bool save(ByteSink sink, const CallerState& caller, const Settings& settings) const override {
    if (m_state.stage < Stage::Analysed || !m_state.policy.factor()) return false;
    try {
      return reading(settings, [&] {
        saveSolver(sink, m_state.matrix, m_state.policy, m_state.stage == Stage::Factorized, caller, settings);
      });
    } catch (const BadInput&) {
      return false;
    }
  }

  Status load(ByteSource source, Loaded& loaded, Settings& settings) override {
    return m_state.change(Stage::Empty, settings, [&](const Job& job) {
      m_state.releaseSolveMemory();
      policy().forget(false);
      StoredExtras stored = loadSolver(source, m_state.heap, matrix(), policy(), job);
      if (stored.outcome && stored.outcome->failed()) return refuse(*stored.outcome);
      if (matrix().size() > loaded.mostUnknowns)
        throw BadInput("the stream has more unknowns than StorageIndex can number");
      const OrderConstraints& constraints = *policy().factorizer().problem().constraints;
      loaded = {stored.caller,
                stored.outcome.has_value(),
                matrix().size(),
                constraints.given ? constraints.given->data() : nullptr,
                constraints.schur.data(),
                sizeOf(constraints.schur)};
      stored.settings.options.progress = std::move(settings.options.progress);
      settings = std::move(stored.settings);
      m_state.stage = loaded.factorized ? Stage::Factorized : Stage::Analysed;
      return Status::Success;
    });
  }

  const Report& report() const override { return m_state.report; }
  const Eigen::DagStatistics& statistics() const override { return m_state.statistics(); }
  const Index* order() const override { return m_state.policy.factor()->order().data(); }

  const Failure* finalOrder(const Index*& order, Stamp& stamp, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) {
      order = readings.shownFactor().order().data();
      stamp = readings.shownFactor().stamp();
    });
  }

  const Failure* solve(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x,
                       const Settings& settings) const override {
    if (b.count == 0) return nullptr;
    return solving(settings, [&](const Solves<Scalar>& solves) {
      return sweeps == Sweeps::Both ? solves.solve(b, x, false) : (solves.solveHalf(sweeps, b, x), SolveResult());
    });
  }
  const Failure* solveWithReport(Columns<const Scalar> b, Columns<Scalar> x, Eigen::DagSolveReport& report,
                                 const Settings& settings) const override {
    return solving(settings, [&](const Solves<Scalar>& solves) {
      const SolveResult result = b.count == 0 ? SolveResult() : solves.solve(b, x, true);
      report = result.report;
      return result;
    });
  }
  const Failure* solveSparse(const MatrixView& b, Columns<Scalar> x, const Settings& settings) const override {
    return solving(settings, [&](const Solves<Scalar>& solves) {
      return solves.solve(readSparseColumns<Scalar>(b, m_state.matrix.size()), x);
    });
  }

  const Failure* lowerFactor(SparseSink<Scalar> sink, Stamp& stamp, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { return readings.lowerFactor(sink, stamp); });
  }
  const Failure* pivots(PivotUse use, PivotArrays<Scalar>& arrays, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { readings.pivots(use, arrays); });
  }
  const Failure* schurComplement(Columns<Scalar> complement, const Settings& settings) const override {
    if (complement.count == 0) return nullptr;
    return read(settings, [&](const Readings<Scalar>& readings) { readings.schurComplement(complement); });
  }
  const Failure* selectedInverse(SparseSink<Scalar> sink, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { return readings.selectedInverse(sink); });
  }
  const Failure* inverseDiagonal(Scalar* diagonal, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { readings.inverseDiagonal(diagonal); });
  }
  const Failure* inverseBlock(UnknownList rows, UnknownList cols, Columns<Scalar> block,
                              const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) {
      readings.inverseBlock({rows.data, rows.data + rows.size}, {cols.data, cols.data + cols.size}, block);
    });
  }
  const Failure* inverseProduct(const MatrixView& w, Columns<Scalar> product, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) {
      readings.inverseProduct(readSparseColumns<Scalar>(w, m_state.matrix.size()), product);
    });
  }
  const Failure* reciprocalCondition(Real& estimate, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { estimate = readings.reciprocalCondition(); });
  }
  const Failure* nullSpace(Columns<Scalar> basis, const Settings& settings) const override {
    return read(settings, [&](const Readings<Scalar>& readings) { readings.nullSpace(basis); });
  }

  const Failure* solveMinimumNorm(Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings) const override {
    if (b.count == 0) return nullptr;
    return read<PseudoInverse<Scalar>>(settings, [&](const auto& inverse) { inverse.solve(b, x); });
  }
  const Failure* pseudoInverseDiagonal(Scalar* diagonal, const Settings& settings) const override {
    return read<PseudoInverse<Scalar>>(settings, [&](const auto& inverse) { inverse.writeDiagonal(diagonal); });
  }
  const Failure* logAbsPseudoDeterminant(double& logarithm, const Settings& settings) const override {
    return read<PseudoInverse<Scalar>>(settings, [&](const auto& inverse) { logarithm = inverse.logAbsDeterminant(); });
  }

 private:
  SymmetricMatrix<Scalar>& matrix() { return m_state.matrix; }
  Policy<Scalar>& policy() { return m_state.policy; }

  Status refuse(Outcome outcome) {
    return reportFailure(m_state.report, outcome.column, outcome.inWords(policy().form()));
  }
  Status conclude(Outcome outcome, const Stopwatch& watch) {
    m_state.seconds = watch.seconds();
    m_state.stage = outcome.failed() ? Stage::HasValues : Stage::Factorized;
    return outcome.failed() ? refuse(outcome) : Status::Success;
  }

  /// `call` returns a failure, or nothing.
  template <class Queries = Readings<Scalar>, class Call>
  const Failure* read(const Settings& settings, const Call& call) const {
    return m_state.query(settings, [&](Factorized<Scalar> solver, auto& onDemand, const Job& job) -> const Failure* {
      const Queries readings(solver, onDemand, job);
      if constexpr (std::is_void_v<decltype(call(readings))>) {
        return call(readings), nullptr;
      } else {
        return call(readings);
      }
    });
  }

  template <class Call>
  const Failure* solving(const Settings& settings, const Call& call) const {
    return m_state.query(settings, [&](Factorized<Scalar> solver, auto& onDemand, const Job& job) {
      return call(Solves<Scalar>(solver, onDemand, job)).isSolution ? nullptr : &kNoSolution;
    });
  }

  SolverState<Scalar> m_state;
  /// The memory of factorizeChanged()'s marks.
  Array<char> m_changed;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Engine<Scalar>> Engine<Scalar>::create(bool withDiagonal, bool hermitian) {
  return std::make_unique<EngineImplementation<Scalar>>(Form{withDiagonal, hermitian || !kIsComplex<Scalar>});
}

DAGCHOL_INSTANTIATE(Engine);

}  // namespace dagchol
