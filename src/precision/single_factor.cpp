// SPDX-License-Identifier: MPL-2.0
#include "precision/single_factor.h"

#include "factor/settings.h"
#include "solve/factor_check.h"

namespace dagchol {
namespace {

/// A step of refinement must reduce the error to this share. With a larger one, a few solves would cost what the
/// factorization has saved.
constexpr double kSlowestContraction = 0.02;
constexpr Index kRowsPerConversion = 8192;
/// A row whose scale is beyond this, or its inverse, has entries outside the range of single precision.
constexpr double kLargestScale = 0x1p64;

bool isInRange(double scale) { return scale <= kLargestScale && scale >= 1 / kLargestScale; }

}  // namespace

template <class Scalar>
void SingleFactor<Scalar>::round(const Values<Scalar>& values, const Executor& executor) {
  const Pattern& pattern = *problem().pattern;
  m_rounded.diagonal.resize(pattern.size());
  m_rounded.offDiagonal.resize(pattern.entries());
  executor.forRanges(pattern.size(), kRowsPerConversion, [&](Index first, Index end) {
    const auto scaled = [&](Scalar value, Index row, Index col) {
      return static_cast<Single>(value * static_cast<RealOf<Scalar>>(m_scale[col]) *
                                 static_cast<RealOf<Scalar>>(m_scale[row]));
    };
    for (Index col = first; col < end; ++col) {
      m_rounded.diagonal[col] = scaled(values.diagonal[col], col, col);
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e)
        m_rounded.offDiagonal[e] = scaled(values.offDiagonal[e], pattern.row[e], col);
    }
  });
}

template <class Scalar>
Outcome SingleFactor<Scalar>::factorize(const Values<Scalar>& values, Changes /*changes*/, const Job& job) {
  const Outcome tooRough{Outcome::Cause::TooRough};
  const Pattern& pattern = *problem().pattern;
  const auto executor = job.executorFor(seconds());
  Equilibration<Scalar> balance;
  balance.scale = std::move(m_scale);
  if (!balance.byDiagonal(pattern, values, *executor)) balance.byAllEntries(pattern, values);
  m_scale = std::move(balance.scale);
  if (!std::all_of(m_scale.begin(), m_scale.end(), isInRange)) return tooRough;
  std::transform(m_scale.begin(), m_scale.end(), m_scale.begin(), powerOfTwoBelow<double>);
  round(values, *executor);

  // Only double precision can tell a rank.
  Settings strict = borrowed(job.settings);
  strict.singular = Singular::Refuse;
  if (m_single.factorize(m_rounded, {}, job.with(strict)).failed() || !inner().findings.doubtful.empty())
    return tooRough;
  const auto converges = [](const System<Scalar>& system) { return contractsBy(system, kSlowestContraction); };
  return withSystem<Scalar>({pattern, values, problem().form.hermitian}, *this, job, converges) ? Outcome() : tooRough;
}

template <class Scalar>
void SingleFactor<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  using Real = RealOf<Scalar>;
  const Offset size = problem().size();
  const double* const scale = m_scale.data();
  const Columns<Single> rounded{job.memory.rounded.reserveFor<Single>(size * b.count), size, b.count};
  // Each column is brought to the size 1, the middle of the range of single precision.
  std::array<Real, Vectors<Scalar>::kMostWidth> unit{};
  for (Offset r = 0; r < b.count; ++r) {
    double largest = 0;
    for (Offset k = 0; k < size; ++k) largest = std::max(largest, magnitude(b.column(r)[k]) * scale[k]);
    unit[r] = powerOfTwoBelow<Real>(largest);
    const Real inverse = 1 / unit[r];
    for (Offset k = 0; k < size; ++k)
      rounded.column(r)[k] = static_cast<Single>(b.column(r)[k] * static_cast<Real>(scale[k]) * inverse);
  }
  inner().substitute({rounded.data, size, b.count}, rounded, job);
  for (Offset r = 0; r < b.count; ++r) {
    for (Offset k = 0; k < size; ++k)
      x.column(r)[k] = Scalar(rounded.column(r)[k]) * unit[r] * static_cast<Real>(scale[k]);
  }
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
  out.putAll(m_scale);
  m_single.write(out);
}

template <class Scalar>
void SingleFactor<Scalar>::read(FrameReader& in, const Values<Scalar>& values, const Job& job) {
  m_scale = in.getScale<double>(problem().size());
  if (in.version() == 1) round(values, Executor::serial());
  m_single.read(in, m_rounded, job);
}

template class SingleFactor<double>;
template class SingleFactor<std::complex<double>>;

}  // namespace dagchol
