// SPDX-License-Identifier: MPL-2.0
#include "Eigen/src/DagCholesky/DistributedEngine.h"
#include "distributed/spread_system.h"
#include "distributed/summed_matrix.h"
#include "engine/guarded.h"
#include "factor/settings.h"
#include "scaling/symmetry_check.h"
#include "support/on_exit.h"

namespace dagchol {
namespace distributed {
namespace {

/// A rank's own settings, with rank 0's wherever they change the result.
Settings agreedSettings(const Communicator& ranks, Settings settings) {
  checkSettings(settings);
  Eigen::DagOptions& options = settings.options;
  const auto share = [&](auto&... values) {
    double packed[] = {static_cast<double>(values)...};
    ranks.broadcast(packed, sizeof packed, 0);
    const double* next = packed;
    ((values = static_cast<std::decay_t<decltype(values)>>(*next++)), ...);
  };
  auto ordering = static_cast<int>(options.ordering);
  auto kernels = static_cast<int>(options.kernels);
  share(ordering, kernels, options.manyFactorizations, options.blockSize, options.amalgamation,
        options.maxRefinementSteps, options.refinementTarget, options.checkSymmetry);
  options.ordering = static_cast<Eigen::DagOrderingMethod>(ordering);
  options.kernels = static_cast<Eigen::DagKernels>(kernels);
  return settings;
}

template <class Scalar>
class SpreadEngine final : public DistributedEngine<Scalar> {
 public:
  SpreadEngine(MPI_Comm communicator, Form form) : m_ranks(communicator), m_form(form) {
    fail(m_report, Status::InvalidInput, "nothing has been analysed");
  }

  Status analyze(const MatrixView& part, const Settings& given) override {
    m_analysed = false;
    const Status status = change(given, [&] {
      analyzeSum(part, agreedSettings(m_ranks, given));
      return Status::Success;
    });
    m_analysed = status == Status::Success;
    return status;
  }

  Status factorize(const MatrixView& part, const Settings& given) override {
    const Status status = change(given, [&] {
      const Stopwatch watch;
      if (!m_analysed) throw BadInput("factorize() needs a successful analyzePattern() or compute() first");
      const Settings settings = agreedSettings(m_ranks, given);
      // An analysis that failed on one rank may have ended on another.
      const Array<Offset> have = m_ranks.gather(m_system.has_value());
      const bool allHave = std::count(have.begin(), have.end(), 0) == 0;
      if (!allHave || !sumValues(m_ranks, part, m_system->pattern(), m_system->values)) {
        analyzeSum(part, settings);
        sumValues(m_ranks, part, m_system->pattern(), m_system->values);
      }
      if (settings.options.checkSymmetry) checkSymmetry(part);
      const Refusal refusal = m_system->factorize(settings);
      m_system->statistics.factorizationSeconds = watch.seconds();
      if (refusal.cause == nullptr) return Status::Success;
      m_ranks.rollCall();
      return reportFailure(m_report, refusal.column, refusal.cause);
    });
    m_factorized = status == Status::Success;
    return status;
  }

  Status solve(SolveRequest<Scalar>& request, Eigen::DagSolveReport* accuracy, bool& hasResult,
               const Settings& given) override {
    // Without a factor, the report goes on saying why there is none.
    Report unused;
    Report& report = m_factorized || m_report.message[0] == '\0' ? m_report : unused;
    const Index size = m_factorized ? m_system->pattern().size() : 0;
    std::int64_t shape[2] = {};
    bool isSolution = true;
    const Status status = collectively(report, given, [&] {
      if (m_ranks.rank() == 0) shape[1] = request.rightHandSide(shape[0]).count;
      m_ranks.broadcast(shape, sizeof shape, 0);
      const Columns<Scalar> x = request.solution(m_factorized ? size : shape[0], shape[1]);
      if (!m_factorized) throw BadInput("solve() needs a successful factorize() or compute() first");
      if (shape[0] != size) throw BadInput("the right-hand side does not have the number of rows that it must");
      const Settings settings = agreedSettings(m_ranks, given);
      m_ranks.broadcast(x.data, x.stride * x.count * Offset{sizeof(Scalar)}, 0);
      const SolveResult result = m_system->solve(x, accuracy != nullptr, settings);
      if (accuracy) *accuracy = result.report;
      isSolution = result.isSolution;
      return Status::Success;
    });
    hasResult = status == Status::Success;
    return hasResult && !isSolution ? fail(report, Status::NumericalIssue, kNoSolution.message) : status;
  }

  const Report& report() const override { return m_report; }
  const Eigen::DagStatistics& statistics() const override { return m_statistics; }
  const PivotSummary* pivots() const override { return m_factorized ? &m_system->summary : nullptr; }

 private:
  template <class Call>
  Status collectively(Report& report, const Settings& settings, const Call& call) {
    return guarded(report, settings.throws, [&] {
      Status status = Status::Success;
      const auto wholeNeed = [this] { return static_cast<double>(m_system ? m_system->statistics.bytesNeeded : 1); };
      m_ranks.together([&] { status = namingWholeNeed(call, wholeNeed); });
      return status;
    });
  }

  /// Runs a call that ends the present factorization, and keeps the statistics true however it ends.
  template <class Call>
  Status change(const Settings& settings, const Call& call) {
    const OnExit publish([this] { m_statistics = m_system ? m_system->statistics : Eigen::DagStatistics(); });
    m_factorized = false;
    return collectively(m_report, settings, call);
  }

  /// The sum of either triangle comes as a lower one, so the two should be equal.
  void checkSymmetry(const MatrixView& part) const {
    Triangle<Scalar> other{sumPatterns(m_ranks, otherTriangle(part)), {}};
    sumValues(m_ranks, otherTriangle(part), other.pattern, other.values);
    requireSymmetric<Scalar>({m_system->pattern(), m_system->values}, other, false);
  }

  void analyzeSum(const MatrixView& part, const Settings& settings) {
    m_system.reset();
    m_system.emplace(m_ranks, sumPatterns(m_ranks, part), m_form, settings);
  }

  starpu::Lease m_starpu;
  Communicator m_ranks;
  Form m_form;
  std::optional<SpreadSystem<Scalar>> m_system;
  Report m_report;
  Eigen::DagStatistics m_statistics;
  bool m_analysed = false;
  bool m_factorized = false;
};

}  // namespace
}  // namespace distributed

template <class Scalar>
std::unique_ptr<DistributedEngine<Scalar>> DistributedEngine<Scalar>::create(MPI_Comm communicator, bool withDiagonal) {
  return std::make_unique<distributed::SpreadEngine<Scalar>>(communicator, Form{withDiagonal, true});
}

DAGCHOL_INSTANTIATE(DistributedEngine);

}  // namespace dagchol
