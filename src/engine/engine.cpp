// SPDX-License-Identifier: MPL-2.0
#include "analysis/cost_model.h"
#include "engine/accessors.h"
#include "engine/guarded.h"
#include "engine/queries.h"
#include "engine/symmetric_output.h"
#include "graph/large_vector.h"
#include "storage/stored_solver.h"
#include "support/on_exit.h"

namespace dagchol {
namespace {

template <class Scalar>
class EngineImplementation final : public Engine<Scalar> {
  using Real = RealOf<Scalar>;

 public:
  explicit EngineImplementation(Form form) : m_factors(form) {}

  std::unique_ptr<Engine<Scalar>> clone(const Settings& settings) const override {
    std::unique_ptr<EngineImplementation> copy;
    if (!reading(settings, [&] { copy = std::make_unique<EngineImplementation>(*this); })) return nullptr;
    copy->publish();
    return copy;
  }

  Status setPattern(const MatrixView& view, bool reuseOrdering, const Settings& settings) override {
    return change(settings, [&] {
      m_analysed = false;
      reuseOrdering ? m_factors.retire() : m_factors.reset();
      matrix().sharedPattern.reset();
      const bool isFresh = m_heap.suit(static_cast<double>(view.cols) + static_cast<double>(view.capacity));
      const auto executor = matrix().executorFor(cost::kEntry * static_cast<double>(view.capacity), settings);
      if (isFresh)
        preparePages(m_heap.get()->nextPages(cost::bytesToAnalyse(view.cols, view.capacity, executor->threads())),
                     *executor);
      matrix().sharedPattern = std::make_shared<const Pattern>(readPattern(view, ForkJoin(*executor)));
      return Status::Success;
    });
  }

  Status analyze(UnknownList order, UnknownList schur, const Settings& settings) override {
    return change(settings, [&] {
      checkSettings(settings);
      matrix().constraints = {};
      if (order.data) {
        if (order.size != size()) throw BadInput("the permutation's size is not the order of the matrix");
        matrix().constraints.given = readUnknowns(order, size(), "the permutation");
      }
      if (schur.data) matrix().constraints.schur = readUnknowns(schur, size(), "the Schur variables");
      m_factors.analyze(settings);
      m_analysed = true;
      return Status::Success;
    });
  }

  Status factorize(const MatrixView& view, Real shiftOffset, Real shiftScale, bool onlyChanged,
                   const Settings& settings) override {
    Array<char>* const marks = onlyChanged && m_factorized && m_factors.updates.empty() ? &m_changed : nullptr;
    return change(settings, [&] {
      const Stopwatch watch;
      if (!m_analysed) throw BadInput("factorize() needs a successful analyzePattern() or compute() first");
      checkSettings(settings);
      // A small copy is not worth threads of its own, but may as well use those of the factorization.
      if (!readValues(view, matrix().pattern(), {shiftOffset, shiftScale, matrix().form.hermitian, marks},
                      matrix().values, *matrix().executorFor(m_factors.seconds(), settings))) {
        return Status::PatternChanged;
      }
      m_hasValues = true;
      return conclude(m_factors.factorize(settings, {onlyChanged, marks}), watch);
    });
  }

  Status rankUpdate(const MatrixView& w, Real sigma, const Settings& settings) override {
    const bool finished = m_factorized;
    return change(settings, [&] {
      const Stopwatch watch;
      checkSettings(settings);
      const Outcome outcome =
          m_factors.rankUpdate({readSparseColumns<Scalar>(w, size()), sigma}, finished, settings, m_memory.value.full);
      m_hasValues = true;
      return conclude(outcome, watch);
    });
  }

  bool save(ByteSink sink, const CallerState& caller, const Settings& settings) const override {
    try {
      return m_analysed && m_factors.order() &&
             reading(settings, [&] { saveSolver(sink, m_factors, m_factorized, caller, settings); });
    } catch (const BadInput&) {
      return false;
    }
  }

  Status load(ByteSource source, Loaded& loaded, Settings& settings) override {
    return change(settings, [&] {
      m_analysed = false;
      m_factors.reset();
      Settings theirs = settings;
      const std::optional<Outcome> outcome = loadSolver(source, m_heap, m_factors, loaded.caller, theirs);
      if (outcome && outcome->failed()) return reportFailure(m_report, *outcome, matrix().form);
      if (size() > loaded.mostUnknowns) throw BadInput("the stream has more unknowns than StorageIndex can number");
      const OrderConstraints& constraints = matrix().constraints;
      loaded = {loaded.caller,
                outcome.has_value(),
                size(),
                constraints.given ? constraints.given->data() : nullptr,
                constraints.schur.data(),
                sizeOf(constraints.schur)};
      settings = std::move(theirs);
      m_analysed = true;
      m_factorized = m_hasValues = loaded.factorized;
      return Status::Success;
    });
  }

  const Report& report() const override { return m_report; }
  const Index* order() const override { return m_factors.order() ? m_factors.order()->data() : nullptr; }

  bool finalOrder(const Index*& order, const Settings& settings) const override {
    return withFactor(Need::Explicit, settings,
                      [&](const ShownFactor<Scalar>& factor) { order = factor.order().data(); });
  }

  bool solve(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings) const override {
    return b.count == 0 || query(settings, [&](const Queries<Scalar>& queries) {
             sweeps == Sweeps::Both ? queries.solve(b, x) : queries.sweep(sweeps, b, x);
           });
  }
  bool solveWithReport(Columns<const Scalar> b, Columns<Scalar> x, Eigen::DagSolveReport& report,
                       const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) { report = queries.solveAndRefine(b, x); });
  }
  bool solveSparse(const MatrixView& b, Columns<Scalar> x, const Settings& settings) const override {
    return query(settings,
                 [&](const Queries<Scalar>& queries) { queries.solve(readSparseColumns<Scalar>(b, size()), x); });
  }

  bool factorShape(std::int64_t& entries, bool& isTriangular, const Settings& settings) const override {
    return withFactor(Need::Explicit, settings, [&](const ShownFactor<Scalar>& factor) {
      entries = accessorsOf(factor, settings).factorEntries();
      isTriangular = factor.factorizer.findings.twoByTwoPivots == sizeOf(factor.shown.pairs);
    });
  }
  bool factorEntries(bool withPattern, IndexArray start, IndexArray row, Scalar* values,
                     const Settings& settings) const override {
    return withFactor(Need::Explicit, settings, [&](const ShownFactor<Scalar>& factor) {
      if (withPattern) accessorsOf(factor, settings).factorPattern(start, row);
      accessorsOf(factor, settings).factorValues(start, row, values);
    });
  }
  bool diagonal(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const override {
    // In the analysed order the product form has the pivots of the new matrix.
    if (!m_factors.updates.empty() && m_factors.orderIsFinal() && !matrix().plan->isFixed()) {
      std::int64_t exponent = 0;
      return scaledDiagonal(diagonal, subdiagonal, exponent, settings);
    }
    return withFactor(Need::Whole, settings, [&](const ShownFactor<Scalar>& factor) {
      accessorsOf(factor, settings).diagonal(diagonal, subdiagonal);
    });
  }
  bool scaledDiagonal(Scalar* diagonal, Scalar* subdiagonal, std::int64_t& exponent,
                      const Settings& settings) const override {
    const auto write = [&](const ShownFactor<Scalar>& factor) {
      exponent = accessorsOf(factor, settings).scaledDiagonal(diagonal, subdiagonal);
    };
    if (m_factors.updates.empty()) return withFactor(Need::Whole, settings, write);
    return reading(settings, [&] {
      write(m_factors.main);
      m_factors.updates.writePivots(matrix(), diagonal, subdiagonal);
    });
  }
  bool signsOfPivots(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const override {
    std::int64_t exponent = 0;
    if (!m_factors.single) return scaledDiagonal(diagonal, subdiagonal, exponent, settings);
    return reading(settings, [&] { m_factors.single->writePivots(diagonal, subdiagonal); });
  }
  void schurComplement(Columns<Scalar> complement, const Settings& settings) const override {
    const FloatMode mode;
    if (complement.count > 0) accessorsOf(m_factors.main, settings).schurComplement(complement);
  }

  bool inverseEntries(std::int64_t& entries, const Settings& settings) const override {
    return reading(settings, [&] { entries = symmetricEntries(patternOfInverse(settings)); });
  }
  bool selectedInverse(IndexArray start, IndexArray row, Scalar* values, const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) {
      const Pattern& pattern = patternOfInverse(settings);
      Values<Scalar> entries = queries.inverse(true);
      entries.offDiagonal.resize(pattern.entries(), std::numeric_limits<Real>::quiet_NaN());
      writeSymmetric(pattern, entries, matrix().form.hermitian, start, row, values,
                     *matrix().executorFor(cost::kEntry * pattern.entries(), settings));
    });
  }
  bool inverseDiagonal(Scalar* diagonal, const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) {
      std::copy_n(queries.inverse(false).diagonal.begin(), size(), diagonal);
    });
  }
  bool inverseBlock(UnknownList rows, UnknownList cols, Columns<Scalar> block,
                    const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) {
      queries.inverseBlock({rows.data, rows.data + rows.size}, {cols.data, cols.data + cols.size}, block);
    });
  }
  bool reciprocalCondition(Real& estimate, const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) { estimate = queries.reciprocalCondition(); });
  }
  bool nullSpace(Columns<Scalar> basis, const Settings& settings) const override {
    return query(settings, [&](const Queries<Scalar>& queries) { queries.nullSpace(basis); });
  }

 private:
  /// Kept from solve to solve, since fresh pages would be a fifth of the time. Concurrent solves bring their own.
  struct KeptMemory {
    QueryMemory<Scalar> value;
    std::atomic<bool> taken{false};
  };

  Factorizer<Scalar>& matrix() { return m_factors.matrix(); }
  const Factorizer<Scalar>& matrix() const { return m_factors.matrix(); }
  Index size() const { return matrix().pattern().size(); }

  static Accessors<Scalar> accessorsOf(const ShownFactor<Scalar>& factor, const Settings& settings) {
    return {factor.factorizer, factor.shown, settings};
  }

  const Pattern& patternOfInverse(const Settings& settings) const {
    const ShownFactor<Scalar>* const factor =
        m_factors.updates.empty() ? nullptr : m_factors.factorFor(Need::Invertible, settings);
    return (factor ? factor->factorizer : matrix()).pattern();
  }

  template <class Call>
  bool withFactor(Need need, const Settings& settings, const Call& call) const {
    return reading(settings, [&] {
      if (const ShownFactor<Scalar>* factor = m_factors.factorFor(need, settings)) call(*factor);
    });
  }

  template <class Call>
  bool query(const Settings& settings, const Call& call) const {
    const bool granted = !m_memory.taken.exchange(true, std::memory_order_acquire);
    const OnExit giveBack([&] {
      if (granted) m_memory.taken.store(false, std::memory_order_release);
      m_heap.trim();
    });
    const Heap::Scope scope(m_heap.get());
    return reading(settings, [&] {
      if (granted) return call(Queries<Scalar>(m_factors, settings, m_memory.value));
      QueryMemory<Scalar> own;
      call(Queries<Scalar>(m_factors, settings, own));
    });
  }

  /// Runs a call that ends the present factorization, and keeps the report true however it ends.
  template <class Call>
  Status change(const Settings& settings, const Call& call) {
    const OnExit finish([this] { publish(), m_heap.trim(); });
    const Heap::Scope scope(m_heap.get());
    m_factorized = m_hasValues = false;
    m_seconds = 0;
    m_factors.invalidate();
    return guarded(m_report, settings.throws, [&] {
      try {
        return call();
      } catch (const std::bad_alloc& error) {
        const auto* const known = dynamic_cast<const OutOfMemory*>(&error);
        if (known && known->limit > 0) throw;
        // The whole need says more than the one request that failed.
        const double entries = matrix().sharedPattern ? 1.0 + size() + matrix().pattern().entries() : 1;
        throw OutOfMemory(
            std::max({entries * (sizeof(Index) + sizeof(Scalar)),
                      static_cast<double>(m_factors.statistics().bytesNeeded), known ? known->bytes : 0}));
      }
    });
  }

  void publish() {
    m_report.statistics = m_factors.statistics();
    m_report.statistics.factorizationSeconds = m_seconds;
    m_report.orderVersion = m_factors.orderVersion();
    // Each second factor is laid out afresh.
    m_secondFactors += !m_factors.mainIsExplicit() || std::exchange(m_wasImplicit, false);
    m_wasImplicit = !m_factors.mainIsExplicit();
    m_report.patternVersion = m_report.orderVersion + m_secondFactors;
    m_report.orderIsFinal = !m_factorized || m_factors.orderIsFinal();
    m_report.hasValues = m_hasValues;
    m_report.solvesWithL = m_factorized && m_factors.mainIsExplicit() && matrix().plan->nodal && !matrix().isPivoted();
  }

  Status conclude(Outcome outcome, const Stopwatch& watch) {
    m_seconds = watch.seconds();
    m_factorized = !outcome.failed();
    return m_factorized ? Status::Success : reportFailure(m_report, outcome, matrix().form);
  }

  /// It is destroyed last, and then trims a heap that a copy still uses.
  Heap::Owner m_heap;
  Factors<Scalar> m_factors;
  Report m_report;
  bool m_analysed = false;
  /// The values of a whole matrix have been read, whether or not it could be factorized.
  bool m_hasValues = false;
  bool m_factorized = false;
  double m_seconds = 0;
  Offset m_secondFactors = 0;
  bool m_wasImplicit = false;
  Array<char> m_changed;
  mutable Uncopied<KeptMemory> m_memory;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Engine<Scalar>> Engine<Scalar>::create(bool withDiagonal, bool hermitian) {
  return std::make_unique<EngineImplementation<Scalar>>(Form{withDiagonal, hermitian || !kIsComplex<Scalar>});
}

DAGCHOL_INSTANTIATE(Engine);

}  // namespace dagchol
