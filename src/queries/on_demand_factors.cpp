// SPDX-License-Identifier: MPL-2.0
#include "queries/on_demand_factors.h"

#include "direct/direct_factorizer.h"
#include "queries/hidden_growth.h"
#include "rank/stability.h"
#include "solve/null_space.h"

namespace dagchol {
namespace {

/// In rounding units: the hidden error that the inverse and the Schur complement put up with. Growth enters them twice.
constexpr double kMostHiddenError = 32;
/// The factor that replaces one with growth pivots with at least this threshold. Higher delays more.
constexpr double kStablePivotThreshold = 0.1;

/// In rounding units.
template <class Scalar>
double mostHiddenError(Unrefined use) {
  if (use == Unrefined::HalfSolves) return mostLossInHalves<Scalar>();
  return use == Unrefined::Solve || use == Unrefined::Determinant ? mostGrowth<Scalar>() : kMostHiddenError;
}

/// The whole matrix in one pattern, without changing the solver's.
template <class Scalar>
struct WholeMatrix {
  WholeMatrix(const SymmetricMatrix<Scalar>& matrix, Offset memoryLimit)
      : merged(matrix, memoryLimit), assembled(merged->assemble()) {}

  MergedMatrix<Scalar> merged;
  AssembledMatrix<Scalar> assembled;
};

/// The caller's present threads, memory limit and callback, with the rules of the main factor.
Settings settingsFor(const FactorRules& rules, const Settings& present) {
  Settings settings = borrowed(present);
  rules.applyTo(settings);
  settings.options.trace = false;
  try {
    checkSettings(settings);
  } catch (const BadInput&) {
    // The next factorization reports it.
    settings.options = {};
    settings.threads = 1;
    rules.applyTo(settings);
  }
  return settings;
}

Failure failureOf(Outcome outcome, Form form) {
  Failure failure{Failure::Kind::NoFactor, outcome.column, {}};
  describeFailure(outcome.column, outcome.inWords(form), failure.message);
  return failure;
}

const Failure kTooStiff{
    Failure::Kind::NoFactor, -1,
    "this member cannot be had in this precision while an update is on that is so much stiffer than "
    "the matrix; solve() is not affected"};

}  // namespace

template <class Scalar>
OnDemandFactors<Scalar>::OnDemandFactors(const OnDemandFactors& other) {
  const std::lock_guard<std::mutex> lock(other.m_mutex);
  if (other.m_cache) m_cache = std::make_unique<Cache>(*other.m_cache);
  m_bytes = other.bytes();
}

template <class Scalar>
void OnDemandFactors<Scalar>::clear() {
  m_cache.reset();
  m_bytes.store(0, std::memory_order_relaxed);
}

template <class Scalar>
template <class Make>
auto OnDemandFactors<Scalar>::withinLimit(Factorized<Scalar> solver, Settings settings, const Job& job,
                                          const Make& make) const {
  const Offset limit = settings.options.memoryLimit;
  const Offset held = solver.policy.factor()->statistics().bytesNeeded + bytes();
  if (limit > 0) settings.options.memoryLimit = std::max<Offset>(limit - held, 1);
  try {
    return make(job.with(settings));
  } catch (const OutOfMemory& error) {
    if (limit == 0 || error.limit == 0) throw;
    throw OutOfMemory(error.bytes + static_cast<double>(held), static_cast<double>(limit));
  }
}

template <class Scalar>
auto OnDemandFactors<Scalar>::factorize(Problem problem, const Values<Scalar>& values, ScalingStart start,
                                        Factorized<Scalar> solver, Settings settings, const Job& job) const -> Attempt {
  return withinLimit(solver, std::move(settings), job, [&](const Job& limited) -> Attempt {
    DirectFactorizer<Scalar> factorizer(std::move(problem), {}, start);
    const Outcome outcome = factorizer.factorize(values, {}, limited);
    if (outcome.failed()) return {nullptr, outcome};
    auto factor = std::make_shared<DirectFactor<Scalar>>(factorizer.releaseFactor());
    factor->decomposition->releaseWorkspace();
    return {std::move(factor), outcome};
  });
}

template <class Scalar>
void OnDemandFactors<Scalar>::keep(std::optional<Attempt>& place, Attempt attempt) {
  if (attempt.factor) m_bytes += attempt.factor->statistics().bytesNeeded;
  place = std::move(attempt);
}

template <class Scalar>
const DirectFactor<Scalar>& OnDemandFactors<Scalar>::shown(Extent extent, Factorized<Scalar> solver, const Job& job) {
  const Policy<Scalar>& policy = solver.policy;
  const DirectFactor<Scalar>* const main = policy.direct();
  if (main && (extent == Extent::UpToSchurVariables || !main->hasSchurVariables())) return *main;

  const std::lock_guard<std::mutex> lock(m_mutex);
  if (!m_cache) m_cache = std::make_unique<Cache>();
  if (!m_cache->whole) {
    Settings settings = settingsFor(policy.rules(), job.settings);
    // The caller may have read the order already.
    if (!main && policy.orderIsFinal()) settings.pivoting = Eigen::DagPivoting::None;
    const WholeMatrix<Scalar> whole(solver.matrix, settings.options.memoryLimit);
    const Problem problem{policy.form(), whole.assembled.pattern,
                          std::make_shared<const OrderConstraints>(OrderConstraints{policy.factor()->order(), {}})};
    keep(m_cache->whole, factorize(problem, *whole.assembled.values, ScalingStart::Diagonal, solver, settings, job));
    m_cache->failure = failureOf(m_cache->whole->outcome, policy.form());
  }
  if (!m_cache->whole->factor) throw NoFactor{&m_cache->failure};
  return *m_cache->whole->factor;
}

template <class Scalar>
const DirectFactor<Scalar>& OnDemandFactors<Scalar>::stable(Extent extent, Unrefined use, Factorized<Scalar> solver,
                                                            const Job& job) {
  const DirectFactor<Scalar>& first = shown(extent, solver, job);
  const Policy<Scalar>& policy = solver.policy;
  const Form form = policy.form();
  if (!first.isIndefinite() || !form.withDiagonal || policy.rules().pivoting == Eigen::DagPivoting::None ||
      !first.findings.free.empty())
    return first;

  const std::lock_guard<std::mutex> lock(m_mutex);
  if (!m_cache) m_cache = std::make_unique<Cache>();
  Growth& growth = m_cache->growth[&first != policy.direct()];
  std::optional<WholeMatrix<Scalar>> whole;
  const auto assembled = [&]() -> const AssembledMatrix<Scalar>& {
    return (whole ? *whole : whole.emplace(solver.matrix, job.settings.options.memoryLimit)).assembled;
  };
  const auto hiddenErrorOf = [&](const DirectFactor<Scalar>& factor) {
    return hiddenError<Scalar>(factor, {*assembled().pattern, *assembled().values, form.hermitian}, job);
  };
  if (use == Unrefined::Inverse && !growth.isLarge)
    growth.isLarge = first.spoilsInverse(job.with(settingsFor(policy.rules(), job.settings)));
  if (!growth.hiddenError) growth.hiddenError = hiddenErrorOf(first);
  const bool isLarge = use == Unrefined::Inverse && *growth.isLarge;
  if (!isLarge && *growth.hiddenError <= mostHiddenError<Scalar>(use) * kEpsilon<Scalar>) return first;

  if (!growth.pivoted) {
    Settings settings = settingsFor(policy.rules(), job.settings);
    settings.pivoting = Eigen::DagPivoting::Threshold;
    settings.options.pivotThreshold = std::max(settings.options.pivotThreshold, kStablePivotThreshold);
    // No caller sees its order, so that may be one for 2x2 pivots.
    const auto constraints =
        std::make_shared<const OrderConstraints>(OrderConstraints{{}, first.problem().constraints->schur});
    const double harmless = kMostHiddenError * kEpsilon<Scalar>;
    const bool isHidden = *growth.hiddenError > harmless;
    Attempt attempt = factorize({form, assembled().pattern, constraints}, *assembled().values,
                                isHidden ? ScalingStart::CallersUnits : ScalingStart::Diagonal, solver, settings, job);
    if (attempt.factor && attempt.factor->findings.doubtful.size() > first.findings.doubtful.size())
      attempt.factor.reset();
    if (attempt.factor && !(hiddenErrorOf(*attempt.factor) < std::max(*growth.hiddenError, harmless)))
      attempt.factor.reset();
    keep(growth.pivoted, std::move(attempt));
  }
  return growth.pivoted->factor ? *growth.pivoted->factor : first;
}

template <class Scalar>
Columns<const Scalar> OnDemandFactors<Scalar>::nullSpace(Factorized<Scalar> solver, const Job& job) {
  const DirectFactor<Scalar>& factor = shown(Extent::WholeMatrix, solver, job);
  const Array<Index>& free = factor.findings.free;
  const Offset size = solver.matrix.size();
  const std::lock_guard<std::mutex> lock(m_mutex);
  if (!m_cache) m_cache = std::make_unique<Cache>();
  if (!m_cache->nullSpace) {
    const Offset needed = size * sizeOf(free) * Offset{sizeof(Scalar)};
    checkMemory(static_cast<double>(solver.policy.factor()->statistics().bytesNeeded + bytes() + needed),
                job.settings.options.memoryLimit);
    auto basis = std::make_shared<Array<Scalar>>(size * sizeOf(free));
    withSystem<Scalar>(solver.matrix.whole(), factor, job, [&](const System<Scalar>& system) {
      spanNullSpace<Scalar>(system, free, {basis->data(), size, sizeOf(free)});
    });
    m_cache->nullSpace = std::move(basis);
    m_bytes += needed;
  }
  return {m_cache->nullSpace->data(), size, sizeOf(free)};
}

template <class Scalar>
const BorderedFactor<Scalar>& OnDemandFactors<Scalar>::bordered(Factorized<Scalar> solver, const Job& job) {
  const Policy<Scalar>& policy = solver.policy;
  if (policy.bordered() && !policy.bordered()->hasSchurVariables()) return *policy.bordered();

  const std::lock_guard<std::mutex> lock(m_mutex);
  if (!m_cache) m_cache = std::make_unique<Cache>();
  std::shared_ptr<const BorderedFactor<Scalar>>& factor = m_cache->bordered;
  if (!factor) {
    factor = withinLimit(solver, settingsFor(policy.rules(), job.settings), job, [&](const Job& limited) {
      const auto rest = MergedMatrix<Scalar>::forBorder(solver.matrix, limited.settings.options.memoryLimit);
      return std::make_shared<const BorderedFactor<Scalar>>(*rest, policy.form(), Array<Index>(), *policy.factor(),
                                                            limited);
    });
    m_cache->failureOfBordered = failureOf(factor->outcome(), policy.form());
    if (!factor->outcome().failed()) m_bytes += factor->statistics().bytesNeeded;
  }
  if (factor->outcome().failed()) throw NoFactor{&m_cache->failureOfBordered};
  return *factor;
}

template <class Scalar>
const Factor<Scalar>& OnDemandFactors<Scalar>::ofWhole(Factorized<Scalar> solver, const Job& job) {
  const Factor<Scalar>& main = *solver.policy.factor();
  if (solver.policy.direct()) return shown(Extent::WholeMatrix, solver, job);
  return main.hasSchurVariables() ? bordered(solver, job) : main;
}

template <class Scalar>
const Factor<Scalar>* OnDemandFactors<Scalar>::condensing(Factorized<Scalar> solver) {
  const Factor<Scalar>* const main = solver.policy.factor();
  if (solver.policy.direct() || !main->hasSchurVariables()) return nullptr;
  // The complement may then have entries as large as the terms, and of no accuracy.
  if (main->hasDoubtfulPivots()) throw NoFactor{&kTooStiff};
  return main;
}

template <class Scalar>
void OnDemandFactors<Scalar>::requireUsableSum(Factorized<Scalar> solver) {
  if (solver.matrix.stiffness() == Stiffness::Overwhelming) throw NoFactor{&kTooStiff};
}

DAGCHOL_INSTANTIATE(OnDemandFactors);

}  // namespace dagchol
