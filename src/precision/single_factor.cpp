// SPDX-License-Identifier: MPL-2.0
#include "precision/single_factor.h"

#include "factor/settings.h"
#include "solve/factor_check.h"

namespace dagchol {
namespace {

/// A step of refinement must reduce the error to this share. With a larger one, a few solves would cost what the
/// factorization has saved.
constexpr double kSlowestContraction = 0.02;

}  // namespace

template <class Scalar>
Outcome SingleFactor<Scalar>::factorize(const Values<Scalar>& values, Changes /*changes*/, const Job& job) {
  const Outcome tooRough{Outcome::Cause::TooRough};
  const Pattern& pattern = *problem().pattern;
  if (!m_copy.make(pattern, values, *job.executorFor(seconds()))) return tooRough;

  // Only double precision can tell a rank.
  Settings strict = borrowed(job.settings);
  strict.singular = Singular::Refuse;
  if (m_single.factorize(m_copy.values, {}, job.with(strict)).failed() || !inner().findings.doubtful.empty())
    return tooRough;
  const auto converges = [](const System<Scalar>& system) { return contractsBy(system, kSlowestContraction); };
  return withSystem<Scalar>({pattern, values, problem().form.hermitian}, *this, job, converges) ? Outcome() : tooRough;
}

template <class Scalar>
void SingleFactor<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  m_copy.solveThrough(b, x, job.memory.rounded, [&](Columns<Single> y) {
    inner().substitute({y.data, y.stride, y.count}, y, job);
  });
}

template <class Scalar>
bool SingleFactor<Scalar>::writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const {
  if (use != PivotUse::Signs) return false;
  const Pivots<Single> own = inner().decomposition->pivots();
  for (Index k = 0; k < own.count; ++k) {
    pivots.diagonal[k] = own.diagonal[k];
    pivots.subdiagonal[k] = own.subdiagonal ? own.subdiagonal[k] : Single(0);
  }
  return true;
}

template <class Scalar>
Eigen::DagStatistics SingleFactor<Scalar>::statistics() const {
  Eigen::DagStatistics result = inner().statistics();
  result.singlePrecision = true;
  // The matrix in full precision, and S.
  result.bytesNeeded += (Offset{2} * problem().size() + problem().pattern->entries()) * Offset{sizeof(Scalar)};
  return result;
}

template <class Scalar>
void SingleFactor<Scalar>::write(FrameWriter& out) const {
  out.putAll(m_copy.scale);
  m_single.write(out);
}

template <class Scalar>
void SingleFactor<Scalar>::read(FrameReader& in, const Values<Scalar>& values, const Job& job) {
  m_copy.scale = in.getScale<double>(problem().size());
  if (in.version() == 1) m_copy.round(*problem().pattern, values, Executor::serial());
  m_single.read(in, m_copy.values, job);
}

template class SingleFactor<double>;
template class SingleFactor<std::complex<double>>;

}  // namespace dagchol
