// SPDX-License-Identifier: MPL-2.0
#include "analysis/cost_model.h"
#include "engine/accessors.h"
#include "engine/outcome.h"
#include "engine/solver.h"
#include "engine/symmetric_output.h"

namespace dagchol {
namespace {

template <class Scalar>
class EngineImplementation final : public Engine<Scalar> {
  using Real = RealOf<Scalar>;

 public:
  explicit EngineImplementation(Form form) : m_main(form, m_threads) {}

  Status setPattern(const MatrixView& matrix) override {
    return change([&] {
      m_analysed = false;
      m_main.reset();
      m_main.pattern = readPattern(matrix);
      return Status::Success;
    });
  }

  Status analyze(UnknownList order, UnknownList schur, const Settings& settings) override {
    return change([&] {
      checkSettings(settings);
      const Index size = m_main.pattern.size();
      m_main.constraints = {};
      if (order.data) {
        if (order.size != size) throw BadInput("the permutation's size is not the order of the matrix");
        m_main.constraints.given = readUnknowns(order, size, "the permutation");
      }
      if (schur.data) m_main.constraints.schur = readUnknowns(schur, size, "the Schur variables");
      m_main.analyze(settings);
      m_analysed = true;
      return Status::Success;
    });
  }

  Status factorize(const MatrixView& matrix, Real shiftOffset, Real shiftScale, bool onlyChanged,
                   const Settings& settings) override {
    const bool canCompare = onlyChanged && m_factorized;
    return change([&] {
      const Stopwatch watch;
      if (!m_analysed) throw BadInput("factorize() needs a successful analyzePattern() or compute() first");
      checkSettings(settings);
      std::vector<char>* const changed = canCompare ? &m_changed : nullptr;
      // A small copy is not worth threads of its own, but may as well use those of the factorization.
      const double seconds = m_main.plan ? m_main.plan->seconds() : 0;
      if (!readValues(matrix, m_main.pattern, {shiftOffset, shiftScale, m_main.form.hermitian, changed}, m_main.values,
                      *m_threads.executorFor(seconds, settings))) {
        return Status::PatternChanged;
      }
      Index failed = m_main.factorize(settings, changed, onlyChanged);
      if (failed == kNone) failed = firstBadSchurVariable();
      m_main.statistics.factorizationSeconds = watch.seconds();
      m_factorized = failed == kNone;
      m_pivoting = settings.pivoting;
      m_allowSingular = settings.allowSingular;
      return m_factorized ? Status::Success : reportFailure(failed);
    });
  }

  const Report& report() const override { return m_report; }
  const Index* order() const override { return m_main.plan ? m_main.plan->order().data() : nullptr; }

  void solve(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x, const Settings& settings) const override {
    if (b.count == 0) return;
    const FloatMode mode;
    if (sweeps != Sweeps::Both) return Solver<Scalar>(m_main, settings, m_threads).substitute(sweeps, b, x);
    if (const Factorizer<Scalar>* all = whole(false, settings))
      return Solver<Scalar>(*all, settings, m_threads).solve(b, x);
    for (Offset r = 0; r < x.count; ++r) std::fill_n(x.column(r), m_main.pattern.size(), kNaN);
  }

  std::int64_t factorEntries() const override { return Accessors<Scalar>(m_main).factorEntries(); }
  void factorPattern(IndexArray start, IndexArray row) const override {
    Accessors<Scalar>(m_main).factorPattern(start, row);
  }
  void factorValues(IndexArray start, IndexArray row, Scalar* values) const override {
    const FloatMode mode;
    Accessors<Scalar>(m_main).factorValues(start, row, values);
  }
  void schurComplement(Columns<Scalar> complement) const override {
    const FloatMode mode;
    Accessors<Scalar>(m_main).schurComplement(complement);
  }

  void diagonal(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const override {
    const FloatMode mode;
    if (const Factorizer<Scalar>* all = whole(false, settings))
      return Accessors<Scalar>(*all).diagonal(diagonal, subdiagonal);
    std::fill_n(diagonal, m_main.pattern.size(), kNaN);
    std::fill_n(subdiagonal, m_main.pattern.size(), Scalar(0));
  }

  std::int64_t inverseEntries() const override { return symmetricEntries(m_main.pattern); }
  void selectedInverse(IndexArray start, IndexArray row, Scalar* values, const Settings& settings) const override {
    const Values<Scalar> entries = inverse(true, settings);
    const auto executor = m_threads.executorFor(cost::kEntry * m_main.pattern.entries(), settings);
    writeSymmetric(m_main.pattern, entries, m_main.form.hermitian, start, row, values, *executor);
  }
  void inverseDiagonal(Scalar* diagonal, const Settings& settings) const override {
    const Values<Scalar> entries = inverse(false, settings);
    std::copy(entries.diagonal.begin(), entries.diagonal.end(), diagonal);
  }

  Real reciprocalCondition(const Settings& settings) const override {
    const FloatMode mode;
    const Factorizer<Scalar>* all = whole(false, settings);
    return all ? Solver<Scalar>(*all, settings, m_threads).reciprocalCondition() : 0;
  }

 private:
  static constexpr Scalar kNaN = std::numeric_limits<Real>::quiet_NaN();

  /// Runs a call that ends the present factorization, and keeps the report true however it ends.
  template <class Call>
  Status change(const Call& call) {
    struct Publisher {
      EngineImplementation& engine;
      ~Publisher() {
        engine.m_report.statistics = engine.m_main.statistics;
        engine.m_report.structureVersion = engine.m_main.structureVersion;
      }
    } const publisher{*this};
    m_factorized = false;
    m_second.reset();
    return guarded(m_report, [&] {
      try {
        return call();
      } catch (const std::bad_alloc& error) {
        const auto* const known = dynamic_cast<const OutOfMemory*>(&error);
        if (known && known->limit > 0) throw;
        // The whole need says more than the one request that failed.
        const double matrix =
            (1.0 + m_main.pattern.size() + m_main.pattern.entries()) * (sizeof(Index) + sizeof(Scalar));
        throw OutOfMemory(
            std::max({matrix, static_cast<double>(m_main.statistics.bytesNeeded), known ? known->bytes : 0}));
      }
    });
  }

  Status reportFailure(Index column) {
    const char* cause = "the matrix is not positive definite";
    if (m_main.form.withDiagonal || !m_main.form.hermitian) cause = "a pivot is zero, or has overflowed";
    if (m_main.statistics.pivoted)
      cause = "the matrix is singular (see setAllowSingular), or its factor has overflowed";
    if (m_main.firstNonFinite() != kNone) cause = "the matrix has a NaN or an infinity";
    std::snprintf(m_report.message, sizeof m_report.message, "the factorization failed at column %d: %s", column,
                  cause);
    m_report.failedColumn = column;
    return Status::NumericalIssue;
  }

  /// No pivot is taken among the Schur variables, so nothing else would notice a NaN there.
  Index firstBadSchurVariable() const {
    const std::vector<Index>& schur = m_main.constraints.schur;
    for (Index col = 0; col < sizeOf(schur); ++col) {
      const NodalFactor<Scalar>& factor = *m_main.plan->nodal;
      const auto column = factor.analysed(factor.symbolic.tree.schurNode).column(col);
      for (Index row = col; row < sizeOf(schur); ++row) {
        if (!isFinite(column.get(row))) return schur[col];
      }
    }
    return kNone;
  }

  /// A factorization of the whole matrix, or null if it has none. Where the main one stops at Schur variables, or is
  /// wanted for an inversion and is in columns or has much growth, a second is made at the first need.
  const Factorizer<Scalar>* whole(bool toInvert, const Settings& present) const {
    const bool mainIsWhole = m_main.constraints.schur.empty();
    if (mainIsWhole && !toInvert) return &m_main;
    Settings settings{{}, std::max(present.threads, 0), m_pivoting, m_allowSingular};
    settings.options.memoryLimit = std::max<Offset>(present.options.memoryLimit, 0);
    if (mainIsWhole && m_main.plan->nodal && m_main.isFitToInvert(settings)) return &m_main;
    const std::lock_guard<std::mutex> lock(m_secondMutex);
    if (!m_second) {
      auto second = std::make_unique<Factorizer<Scalar>>(m_main.form, m_threads);
      second->pattern = m_main.pattern;
      second->values = m_main.values;
      second->constraints = {m_main.plan->order(), {}, true};
      m_secondFactorized = second->factorize(settings, nullptr, false) == kNone;
      if (m_secondFactorized && !second->isFitToInvert(settings)) {
        settings.pivoting = Eigen::DagPivoting::Threshold;
        m_secondFactorized = second->factorize(settings, nullptr, false) == kNone;
      }
      m_second = std::move(second);
    }
    return m_secondFactorized ? m_second.get() : nullptr;
  }

  Values<Scalar> inverse(bool withOffDiagonal, const Settings& settings) const {
    const FloatMode mode;
    if (const Factorizer<Scalar>* all = whole(true, settings))
      return Solver<Scalar>(*all, settings, m_threads).inverse(withOffDiagonal);
    return {std::vector<Scalar>(m_main.pattern.size(), kNaN), std::vector<Scalar>(m_main.pattern.entries(), kNaN)};
  }

  mutable Threads m_threads;
  Factorizer<Scalar> m_main;
  Report m_report;
  bool m_analysed = false;
  bool m_factorized = false;
  Eigen::DagPivoting m_pivoting = Eigen::DagPivoting::Auto;
  bool m_allowSingular = false;
  std::vector<char> m_changed;

  mutable std::mutex m_secondMutex;
  mutable std::unique_ptr<Factorizer<Scalar>> m_second;
  mutable bool m_secondFactorized = false;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Engine<Scalar>> Engine<Scalar>::create(bool withDiagonal, bool hermitian) {
  return std::make_unique<EngineImplementation<Scalar>>(Form{withDiagonal, hermitian || !kIsComplex<Scalar>});
}

DAGCHOL_INSTANTIATE(Engine);

}  // namespace dagchol
